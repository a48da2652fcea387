import { CircleAlert, CircleCheck, CloudUpload, CopyCheck, Keyboard, RotateCw, TriangleAlert, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { UploadedFile } from '../../../client/index.js';
import { CompanyName } from '../../companies/company-name.js';
import { Party } from '../../documents/party.js';
import { formatBytes } from '../../formats/numbers.js';
import { Link } from '../../navigation/link.js';
import { withScope } from '../../navigation/scope.js';
import { invoiceLine } from '../../sending/upload-facts.js';
import { common } from '../../texts/common.js';
import { documents } from '../../texts/documents.js';
import { discarding, typing, uploading } from '../../texts/filing.js';
import { invoices } from '../../texts/invoices.js';
import { limitProblems, problems, unexpectedProblem } from '../../texts/problems.js';
import { textFor } from '../../texts/say.js';
import { sending } from '../../texts/sending.js';
import { warningNames } from '../../texts/warnings.js';
import { Badge, type Appearance } from '../../ui/badge.js';
import { Button, ButtonLink, IconButton } from '../../ui/button.js';
import { DialogButton } from '../../ui/dialog-button.js';
import { Item } from '../../ui/item.js';
import { Notice } from '../../ui/notice.js';
import { isTypeableReason, typingPath } from '../filed-document.js';
import { ChooseCompanyDialog } from './choose-company-dialog.js';
import {
  isWorthRetrying,
  needsAttention,
  stateOf,
  type Choices,
  type DroppedFile,
  type State,
} from './dropped-file.js';
import { useFilingList } from './filing-host.js';

const APPEARANCES: Record<State, Appearance> = {
  busy: { tone: 'info', icon: CloudUpload },
  filed: { tone: 'good', icon: CircleCheck },
  known: { tone: 'neutral', icon: CopyCheck },
  refused: { tone: 'warning', icon: CircleAlert },
  unknown: { tone: 'danger', icon: CircleAlert },
};

export function DroppedItem({ file }: { file: DroppedFile }): ReactNode {
  const list = useFilingList();
  const { name, step } = file;
  const state = stateOf(file);
  const { tone, icon } = APPEARANCES[state];

  const title = (
    <span className="row spread">
      <span className="row">
        {name} <Badge tone={tone}>{uploading.states[state]}</Badge>
      </span>
      {needsAttention(file) && (
        <IconButton label={uploading.remove(name)} icon={X} onClick={() => list.remove([file])} />
      )}
    </span>
  );

  return (
    <Item tone={tone} icon={icon} title={title}>
      <div className="stack-tight">
        {state === 'busy' && (
          <progress aria-label={sending.uploading(name)} value={step.name === 'uploading' ? step.sentShare : 0} />
        )}
        {step.name === 'lost' && <Notice tone={tone}>{uploading.lost}</Notice>}
        {step.name === 'failed' && (
          <Notice tone={tone}>
            {step.explanation} {step.isTemporary && uploading.mayBeFiled}
          </Notice>
        )}
        {step.name === 'answered' && <Result file={file} result={step.result} />}
        {isWorthRetrying(file) && (
          <div className="row">
            <Button small icon={RotateCw} onClick={() => list.uploadAgain([file])}>
              {common.tryAgain}
            </Button>
          </div>
        )}
      </div>
    </Item>
  );
}

function Result({ file, result }: { file: DroppedFile; result: UploadedFile }): ReactNode {
  const { firstInvoice: invoice, invoiceCount, noInvoiceReason: reason, otherCompanies, problem } = result;
  const others = otherCompanies.map(({ name }) => name).join(', ');

  return (
    <>
      {invoice && <small>{invoiceCount > 1 ? documents.batch(invoiceCount) : invoiceLine(invoice)}</small>}
      {reason && isTypeableReason(reason) && (
        <small>{textFor(invoices.reasons, reason.code) ?? sending.notAnInvoice}</small>
      )}
      {result.documents.map(({ id, companyId, direction, warnings }) => (
        <div key={id} className="row">
          <Link to={withScope(`/documents/${id}`, companyId)}>
            {uploading.directions[direction]} · <CompanyName id={companyId} />
          </Link>
          {invoice?.format === 'typed' && <Badge icon={Keyboard}>{typing.typed}</Badge>}
          {reason?.code === 'discarded' && <Badge tone="warning">{discarding.discarded}</Badge>}
          {warnings.map((code) => (
            <Badge key={code} tone={code === 'account_changed' ? 'danger' : 'warning'} icon={TriangleAlert}>
              {textFor(warningNames, code) ?? code}
            </Badge>
          ))}
          {isTypeableReason(reason) && (
            <ButtonLink small icon={Keyboard} to={withScope(typingPath(id), companyId)}>
              {typing.start}
            </ButtonLink>
          )}
        </div>
      ))}
      {!problem && others && <Notice tone="warning">{uploading.namesOthers(others)}</Notice>}
      {problem && invoice && (
        <div className="parties">
          <Party part={invoices.seller} name={invoice.sellerName} taxId={invoice.sellerTaxId} />
          <Party part={invoices.buyer} name={invoice.buyerName} taxId={invoice.buyerTaxId} />
        </div>
      )}
      {problem && <Notice tone="warning">{whyRefused(problem, result)}</Notice>}
      {problem && <Remedies file={file} result={result} />}
    </>
  );
}

function whyRefused(
  { code, reason, limit }: NonNullable<UploadedFile['problem']>,
  { invoiceCount }: UploadedFile,
): string {
  if (code === 'unknown_company' && invoiceCount === 0) return uploading.noTaxId;
  if (code === 'too_large' && limit !== undefined) return limitProblems.too_large(formatBytes(limit));

  return textFor(uploading.zipFaults, reason ?? '') ?? textFor(problems, code) ?? unexpectedProblem;
}

function Remedies({
  file,
  result: { problem, entry, otherCompanies },
}: {
  file: DroppedFile;
  result: UploadedFile;
}): ReactNode {
  const list = useFilingList();
  const code = problem?.code;

  const remedy = (label: ReactNode, changes: Choices, key?: string): ReactNode => (
    <Button key={key} small onClick={() => list.uploadAgain([file], changes)}>
      {label}
    </Button>
  );

  return (
    <div className="row">
      {code === 'unknown_company' && (
        <DialogButton small opens={<ChooseCompanyDialog files={[file]} />}>
          {uploading.chooseCompany}
        </DialogButton>
      )}
      {code === 'ambiguous_company' &&
        otherCompanies.map(({ id, name }) => remedy(uploading.fileIn(name), { companyId: id }, id))}
      {code === 'wrong_company' && (
        <>
          {remedy(uploading.fileIn(otherCompanies.map(({ name }) => name).join(', ')), { companyId: undefined })}
          {remedy(
            <span>
              {uploading.fileAnyway} <CompanyName id={file.choices.companyId ?? null} />
            </span>,
            { strict: false },
          )}
        </>
      )}
      {code === 'invalid_zip' && entry === null && remedy(uploading.fileWhole, { unpack: false })}
    </div>
  );
}
