import { Search } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import { useValija } from '../api/connection.js';
import { useCompany } from '../companies/use-companies.js';
import { DeviceIdField } from '../peers/device-id-field.js';
import { finding } from '../texts/pairing/finding.js';
import { words } from '../texts/words.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Dialog } from '../ui/dialog.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { Segments } from '../ui/segments.js';
import { FoundParties, IntroducerAnswers, silentIntroducers, type Findings } from './found-parties.js';

const QUESTIONS = [
  { value: 'taxId' as const, label: words.taxId },
  { value: 'deviceId' as const, label: words.deviceId },
  { value: 'contentType' as const, label: finding.contentType },
];

type Question = (typeof QUESTIONS)[number]['value'];

export function FindPartyButton({ companyId }: { companyId: string }): ReactNode {
  return (
    <DialogButton icon={Search} opens={<FindPartyDialog companyId={companyId} />}>
      {finding.title}
    </DialogButton>
  );
}

function FindPartyDialog({ companyId }: { companyId: string }): ReactNode {
  const [question, setQuestion] = useState<Question>('taxId');

  return (
    <Dialog title={finding.title} description={finding.help} wide>
      <div className="row">
        <Segments label={finding.by} value={question} options={QUESTIONS} onChange={setQuestion} />
      </div>
      <PartySearch key={question} companyId={companyId} question={question} />
    </Dialog>
  );
}

/** It asks only when the form is sent, since a company's questions are rate limited. */
function PartySearch({ companyId, question }: { companyId: string; question: Question }): ReactNode {
  const valija = useValija();
  const company = useCompany(companyId).data;
  const [findings, setFindings] = useState<Findings>();

  const search = (values: FormValues): Promise<Findings> => {
    setFindings(undefined);

    return valija.call('findParties', { params: { id: companyId }, query: { [question]: values.text(question) } });
  };

  return (
    <>
      <Form submitLabel={finding.search} submit={search} onDone={setFindings}>
        {question === 'taxId' && <TextField label={words.taxId} name="taxId" maxLength={LIMITS.taxIdLength} required />}
        {question === 'deviceId' && <DeviceIdField ownDeviceId={company?.deviceId} />}
        {question === 'contentType' && (
          <TextField label={finding.contentType} hint={finding.contentTypeHint} name="contentType" required />
        )}
      </Form>
      <div className="stack-tight" aria-live="polite">
        {findings && <Results companyId={companyId} findings={findings} />}
      </div>
    </>
  );
}

function Results({ companyId, findings }: { companyId: string; findings: Findings }): ReactNode {
  if (findings.data.length === 0) {
    return (
      <Notice tone="neutral" title={finding.nothing}>
        <IntroducerAnswers findings={findings} />
        {findings.introducers.length === 0 && <p>{finding.noIntroducers}</p>}
        <p>{finding.nothingHelp}</p>
      </Notice>
    );
  }

  return (
    <>
      <FoundParties companyId={companyId} findings={findings} />
      {silentIntroducers(findings).length > 0 && (
        <Notice tone="neutral">
          <IntroducerAnswers findings={findings} />
        </Notice>
      )}
    </>
  );
}
