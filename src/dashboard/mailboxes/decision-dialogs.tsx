import { useState, type ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { rewording, TranslatedError } from '../api/problems.js';
import { CompanyPicker } from '../companies/company-picker.js';
import { TaxIdField } from '../companies/tax-id-field.js';
import { useCompany } from '../companies/use-companies.js';
import { taxIdsMatch } from '../../base/tax-id.js';
import { mail as mailTexts, mailDecisions as texts } from '../texts/mailboxes.js';
import { words } from '../texts/words.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice, Choices, NameField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Notice } from '../ui/notice.js';
import { describeFile } from './file-summary.js';
import { senderOf, type MailFile, type Share } from './mail-facts.js';

const decidedAlready = rewording('not_changeable', texts.decidedAlready);

/** `share` has only undecided files. One that is still in the mailbox can be approved only with its sender. */
export function ApproveDialog({ share }: { share: Share }): ReactNode {
  const { mail } = share;
  const companyId = share.companyId ?? '';
  const held = share.files.filter(({ state }) => state === 'waiting');
  const valija = useValija();
  const [reach, setReach] = useState(held.length > 0 ? 'mail' : 'always');

  const bodyOf = (values: FormValues): object => {
    if (reach === 'mail') return { fileIds: chosenFiles(values) };

    return reach === 'always'
      ? { always: true }
      : { peer: { name: values.text('name'), taxId: values.textOrNull('taxId') } };
  };

  return (
    <FormDialog
      title={texts.approveTitle(senderOf(mail))}
      description={texts.approveHelp}
      submitLabel={texts.approve}
      submit={(values) =>
        valija
          .call('approveMail', { params: { id: mail.id }, body: { companyId, ...bodyOf(values) } })
          .catch(decidedAlready)
          .catch(rewording('peer_exists', texts.peerExists))
      }
      success={({ files }) => texts.approved(files)}
    >
      {!mail.isFromProved && (
        <Notice tone="warning" title={mailTexts.notProved}>
          {mailTexts.notProvedHelp}
        </Notice>
      )}
      <Reach
        share={share}
        options={{ ...(held.length > 0 && { mail: texts.onlyThis }), always: texts.always, peer: texts.asPeer }}
        value={reach}
        onChange={setReach}
      />
      {reach === 'mail' && <FileChoices files={held} />}
      {reach === 'peer' && <PeerFields share={share} />}
    </FormDialog>
  );
}

export function DiscardDialog({ share }: { share: Share }): ReactNode {
  const { mail, companyId, files } = share;
  const valija = useValija();
  const [reach, setReach] = useState('mail');

  const bodyOf = (values: FormValues): object =>
    reach === 'mail' ? { fileIds: chosenFiles(values) } : { allFromSender: true, block: reach === 'block' };

  return (
    <FormDialog
      title={texts.discardTitle(senderOf(mail))}
      description={texts.discardHelp}
      submitLabel={texts.discard}
      danger
      submit={(values) =>
        valija
          .call('discardMail', { params: { id: mail.id }, body: { companyId, ...bodyOf(values) } })
          .catch(decidedAlready)
      }
      success={(result) => texts.discarded(result.files)}
    >
      <Reach
        share={share}
        options={{ mail: texts.onlyThis, all: texts.allFromSender, ...(companyId !== null && { block: texts.block }) }}
        value={reach}
        onChange={setReach}
      />
      {reach === 'mail' && <FileChoices files={files} />}
    </FormDialog>
  );
}

export function AssignDialog({ share: { mail, companyId: fromCompanyId, files } }: { share: Share }): ReactNode {
  const valija = useValija();
  const [companyId, setCompanyId] = useState<string>();

  const assign = (values: FormValues): Promise<{ files: number }> => {
    if (companyId === undefined) throw new TranslatedError(texts.chooseCompany);

    const body = { companyId, fromCompanyId, fileIds: chosenFiles(values), approve: values.has('approve') };

    return valija.call('assignMail', { params: { id: mail.id }, body }).catch(decidedAlready);
  };

  return (
    <FormDialog
      title={texts.assignTitle(senderOf(mail))}
      submitLabel={texts.assign}
      submit={assign}
      success={(result) => texts.assigned(result.files)}
    >
      <CompanyPicker label={words.company} value={companyId} onPick={setCompanyId} />
      <FileChoices files={files} />
      <Choice name="approve" label={texts.approveToo} hint={texts.approveTooHelp} />
    </FormDialog>
  );
}

interface ReachProps {
  share: Share;
  options: Record<string, string>;
  value: string;
  onChange: (value: string) => void;
}

/** Whether a decision is about this mail or about all from its sender, with the count of those. */
function Reach({ share: { mail, companyId }, options, value, onChange }: ReachProps): ReactNode {
  const place = companyId === null ? ({ state: 'tray' } as const) : ({ state: 'waiting', companyId } as const);
  const query = { ...place, from: mail.from ?? '', limit: 1 };
  const { data } = useAnswer('listMails', { query }, { enabled: mail.from !== null });
  if (mail.from === null) return null;

  return (
    <Choices label={texts.whichMail}>
      {Object.entries(options).map(([option, label]) => (
        <Choice
          key={option}
          type="radio"
          name="reach"
          label={label}
          hint={option !== 'mail' && option === value && data ? texts.waitFromIt(data.total) : undefined}
          checked={option === value}
          onChange={() => onChange(option)}
        />
      ))}
    </Choices>
  );
}

function FileChoices({ files }: { files: MailFile[] }): ReactNode {
  return (
    <Choices label={mailTexts.files}>
      {files.map((file) => (
        <Choice
          key={file.id}
          name="fileIds"
          value={file.id}
          label={file.filename}
          hint={describeFile(file)}
          defaultChecked
        />
      ))}
    </Choices>
  );
}

/** A forwarded invoice's seller is not the sender, and nor is the company itself. */
function PeerFields({ share: { mail, companyId, files } }: { share: Share }): ReactNode {
  const company = useCompany(companyId ?? undefined).data;
  if (!company) return null;

  const invoice = files
    .map((file) => (file.isForwarded ? null : file.invoice))
    .find((each) => each?.sellerTaxId && !taxIdsMatch(each.sellerTaxId, company.taxId ?? ''));

  return (
    <>
      <Notice tone="warning">{texts.asPeerWarning}</Notice>
      <NameField defaultValue={(invoice?.sellerName ?? mail.fromName ?? '').slice(0, LIMITS.nameLength)} />
      <TaxIdField of={{ taxId: invoice?.sellerTaxId ?? null }} peersOf={company.id} hint={texts.peerTaxId} optional />
    </>
  );
}

function chosenFiles(values: FormValues): string[] {
  if (!values.has('fileIds')) throw new TranslatedError(texts.chooseFiles);

  return values.all('fileIds');
}
