import type { ReactNode } from 'react';
import type { Company } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { TranslatedError } from '../api/problems.js';
import { as2 } from '../texts/as2-identity.js';
import { common } from '../texts/common.js';
import { FormDialog } from '../ui/dialog.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { NameConfirmation } from '../ui/name-confirmation.js';
import { Notice } from '../ui/notice.js';

interface About {
  company: Company;
  /** How many AS2 peers it has. */
  peers: number;
}

export function SwitchOnDialog({ company }: { company: Company }): ReactNode {
  const valija = useValija();
  const params = { id: company.id };

  // The same request changes an id, which partners may have by now.
  const switchOn = async (values: FormValues): Promise<unknown> => {
    if ((await valija.call('getAs2Summary', { params })).isOn) throw new TranslatedError(as2.onMeanwhile);

    return valija.call('setAs2Identity', { params, body: { id: values.text('id') } });
  };

  return (
    <FormDialog
      title={as2.switchOn}
      description={as2.switchOnHelp}
      submitLabel={as2.switchOn}
      submit={switchOn}
      success={as2.switchedOn}
    >
      <IdField defaultValue={company.taxId ?? ''} />
    </FormDialog>
  );
}

export function ChangeIdDialog({ company, peers, id }: About & { id: string }): ReactNode {
  const valija = useValija();

  return (
    <FormDialog
      title={as2.changeId}
      submitLabel={common.save}
      submit={(values) =>
        valija.call('setAs2Identity', { params: { id: company.id }, body: { id: values.text('id') } })
      }
      success={common.saved}
    >
      <IdField defaultValue={id} />
      <PeersWarning count={peers} text={as2.mustBeTold} />
    </FormDialog>
  );
}

export function NewUrlDialog({ company, peers }: About): ReactNode {
  const valija = useValija();

  return (
    <FormDialog
      title={as2.newUrlTitle(company.name)}
      description={as2.newUrlHelp}
      danger
      submitLabel={as2.newUrl}
      submit={() => valija.call('rotateAs2Url', { params: { id: company.id } })}
      success={as2.newUrlDone}
    >
      <PeersWarning count={peers} text={as2.mustBeTold} />
    </FormDialog>
  );
}

export function SwitchOffDialog({ company, peers }: About): ReactNode {
  const valija = useValija();

  return (
    <FormDialog
      title={as2.switchOffTitle(company.name)}
      description={as2.switchOffHelp}
      danger
      submitLabel={as2.switchOff}
      submit={() => valija.call('deleteAs2Identity', { params: { id: company.id } })}
      removes={company.id}
      success={as2.switchedOff}
    >
      <PeersWarning count={peers} text={as2.cutOff} />
      <NameConfirmation name={company.name} />
    </FormDialog>
  );
}

export function PeersWarning({ count, text }: { count: number; text: (count: number) => string }): ReactNode {
  return count > 0 && <Notice tone="warning">{text(count)}</Notice>;
}

function IdField({ defaultValue }: { defaultValue: string }): ReactNode {
  return (
    <TextField label={as2.id} hint={as2.idHint} name="id" defaultValue={defaultValue} spellCheck={false} required />
  );
}
