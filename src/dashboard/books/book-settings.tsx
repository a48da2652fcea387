import { Pencil } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Answer, Input } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { amountAsTyped } from '../formats/numbers.js';
import { bookSettings as texts, choices } from '../texts/books/choices.js';
import { activities, concepts, operationKeys } from '../texts/books/codes.js';
import { common } from '../texts/common.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Fact, Facts } from '../ui/facts.js';
import type { FormValues } from '../ui/form-values.js';
import { Loaded, type Loadable } from '../ui/states.js';
import {
  ActivityFields,
  CodeField,
  codeName,
  ListField,
  PercentField,
  readActivity,
  readPercent,
} from './book-fields.js';

type Settings = Answer<'getBookSettings'>;
type Changes = Input<'setBookSettings'>['body'];

function useBookSettings(id: string): Loadable<Settings> {
  return useAnswer('getBookSettings', { params: { id } }, { pace: 'once' });
}

export function BookSettingsCard({ companyId }: { companyId: string }): ReactNode {
  return (
    <Card title={texts.title} description={texts.help}>
      <Loaded from={useBookSettings(companyId)}>
        {({ withIncomeTax, activity, incomeConcept, expenseConcept, salesKey, deductiblePercent }) => (
          <Facts>
            <Fact label={texts.kind}>{withIncomeTax ? texts.withIncomeTax : texts.vatOnly}</Fact>
            <Fact label={choices.activity}>{codeName(activities, activity.code + activity.type)}</Fact>
            <Fact label={choices.heading}>{activity.heading || common.none}</Fact>
            <Fact label={texts.salesKey}>{codeName(operationKeys.issued, salesKey)}</Fact>
            <Fact label={choices.deductiblePercent}>{amountAsTyped(deductiblePercent)}</Fact>
            <Fact label={choices.concepts.issued}>{withIncomeTax && codeName(concepts.issued, incomeConcept)}</Fact>
            <Fact label={choices.concepts.received}>
              {withIncomeTax && codeName(concepts.received, expenseConcept)}
            </Fact>
          </Facts>
        )}
      </Loaded>
      <div className="row">
        <BookSettingsButton companyId={companyId} />
      </div>
    </Card>
  );
}

export function BookSettingsButton({ companyId }: { companyId: string }): ReactNode {
  const { change } = useRights();
  const { data: settings } = useBookSettings(companyId);

  return (
    change &&
    settings && (
      <DialogButton small icon={Pencil} opens={<SettingsDialog id={companyId} settings={settings} />}>
        {texts.edit}
      </DialogButton>
    )
  );
}

function readSettings(values: FormValues): Changes {
  return {
    withIncomeTax: values.text('withIncomeTax') === 'true',
    activity: readActivity(values),
    incomeConcept: values.text('incomeConcept'),
    expenseConcept: values.text('expenseConcept'),
    salesKey: values.text('salesKey'),
    deductiblePercent: readPercent(values.text('deductiblePercent')),
  };
}

function SettingsDialog({ id, settings }: { id: string; settings: Settings }): ReactNode {
  const valija = useValija();

  // The gateway replaces all settings at once, so the changes go on top of what it has now.
  const save = async (changes: Changes): Promise<unknown> => {
    const now = await valija.call('getBookSettings', { params: { id } });

    return valija.call('setBookSettings', { params: { id }, body: { ...now, ...changes } });
  };

  return (
    <FormDialog
      title={texts.title}
      description={texts.editHelp}
      wide
      submitLabel={common.save}
      submit={(values) => values.saveChanges(readSettings, save)}
      success={common.saved}
    >
      <div className="field-grid">
        <ActivityFields first={settings.activity} />
        <CodeField label={texts.salesKey} name="salesKey" names={operationKeys.issued} first={settings.salesKey} />
        <PercentField
          label={choices.deductiblePercent}
          name="deductiblePercent"
          first={settings.deductiblePercent}
          required
        />
        <ListField
          label={texts.kind}
          hint={texts.kindHint}
          name="withIncomeTax"
          options={[
            ['false', texts.vatOnly],
            ['true', texts.withIncomeTax],
          ]}
          first={String(settings.withIncomeTax)}
        />
        <CodeField
          label={choices.concepts.issued}
          name="incomeConcept"
          names={concepts.issued}
          first={settings.incomeConcept}
        />
        <CodeField
          label={choices.concepts.received}
          name="expenseConcept"
          names={concepts.received}
          first={settings.expenseConcept}
        />
      </div>
    </FormDialog>
  );
}
