import { Eraser, Keyboard, Pencil } from 'lucide-react';
import type { ReactNode } from 'react';
import { taxIdsMatch } from '../../base/tax-id.js';
import type { Document } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { useCompany } from '../companies/use-companies.js';
import { documentName } from '../documents/naming.js';
import { typing, uploading } from '../texts/filing.js';
import { Badge } from '../ui/badge.js';
import { ButtonLink } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { DiscardedNotice } from './discarding.js';
import {
  hasNoTransport,
  isDiscarded,
  isTypeableReason,
  isTyped,
  typingPath,
  useShowChanged,
} from './filed-document.js';
import { useTaxIdCheck } from './typing/party-lookups.js';
import { canBeShown } from './typing/typing-panel.js';

/** Beside a document's name, in lists and on its page. */
export function TypedBadge({ document }: { document: Document }): ReactNode {
  return isTyped(document) && <Badge icon={Keyboard}>{typing.typed}</Badge>;
}

export function FilingNotices({ document }: { document: Document }): ReactNode {
  if (isDiscarded(document)) return <DiscardedNotice document={document} />;
  if (isTyped(document)) return <TypedNotice document={document} />;
  if (hasNoTransport(document)) return <OtherCompanyNotice document={document} />;

  return <MailedUntypedNotice document={document} />;
}

/** Most small companies mail plain PDFs, and a guest link takes an answer only for an invoice whose facts are known. */
function MailedUntypedNotice({ document }: { document: Document }): ReactNode {
  const { change } = useRights();
  const { id, channel, status, noInvoiceReason } = document;
  const isMailed = channel === 'email' && (status === 'queued' || status === 'delivered');
  if (!isMailed || !isTypeableReason(noInvoiceReason) || !canBeShown(document)) return null;

  const start = change && (
    <ButtonLink small icon={Keyboard} to={typingPath(id)}>
      {typing.start}
    </ButtonLink>
  );

  return (
    <Notice tone="info" title={typing.mailedUntyped} actions={start}>
      {typing.mailedUntypedHelp}
    </Notice>
  );
}

function TypedNotice({ document }: { document: Document }): ReactNode {
  const valija = useValija();
  const showChanged = useShowChanged();
  const { id } = document;

  const confirming = (
    <FormDialog
      title={typing.untypeTitle(documentName(document))}
      description={typing.untypeHelp}
      danger
      submitLabel={typing.untype}
      submit={() => valija.call('untypeInvoice', { params: { id } })}
      success={typing.untyped}
      removes={id}
      onDone={showChanged}
    />
  );

  const actions = useRights().change && (
    <>
      <ButtonLink small icon={Pencil} to={typingPath(id)}>
        {typing.correct}
      </ButtonLink>
      <DialogButton small icon={Eraser} opens={confirming}>
        {typing.untype}
      </DialogButton>
    </>
  );

  return (
    <Notice tone="neutral" title={typing.typedTitle} actions={actions}>
      {typing.typedHelp}
    </Notice>
  );
}

/** For an invoice that names another of the firm's companies, and not the one that has it. */
function OtherCompanyNotice({ document: { companyId, invoices } }: { document: Document }): ReactNode {
  const company = useCompany(companyId).data;
  const taxIds = [invoices?.[0]?.sellerTaxId ?? '', invoices?.[0]?.buyerTaxId ?? ''];
  const isAlien = company !== undefined && !taxIds.some((taxId) => company.taxId && taxIdsMatch(taxId, company.taxId));

  const [seller = '', buyer = ''] = isAlien ? taxIds : [];
  const holders = [useTaxIdCheck(seller), useTaxIdCheck(buyer)].flatMap((check) => check?.holders ?? []);
  if (holders.length === 0) return null;

  return (
    <Notice tone="warning" title={uploading.namesOthers(holders.map(({ name }) => name).join(', '))}>
      {uploading.namesOthersHelp}
    </Notice>
  );
}
