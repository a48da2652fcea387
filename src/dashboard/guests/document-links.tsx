import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { useCompany } from '../companies/use-companies.js';
import { isStatusMessage } from '../documents/naming.js';
import { usePaging } from '../navigation/paging.js';
import { guests } from '../texts/guests.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Notice } from '../ui/notice.js';
import { LinkList } from './link-list.js';
import { NewLinkDialog } from './new-link-dialog.js';

/** The card of a sent or filed document's guest links. Other documents have none. */
export function DocumentLinks({ document }: { document: Document }): ReactNode {
  const { change } = useRights();
  const paging = usePaging('links');
  const isOwn = document.direction === 'outbound' && !isStatusMessage(document);
  const list = useAnswer('listGuestLinks', { params: { id: document.id }, query: paging.query }, { enabled: isOwn });
  const isActive = useCompany(document.companyId).data?.retiredAt === null;

  const isWithdrawn = document.status === 'cancelled' || document.noInvoiceReason?.code === 'discarded';
  const canMake = change && isActive && !isWithdrawn;
  if (!isOwn || (!canMake && !list.data?.data.length)) return null;

  const make = canMake && (
    <DialogButton icon={Plus} opens={<NewDocumentLinkDialog document={document} />}>
      {guests.make}
    </DialogButton>
  );

  return (
    <Card title={guests.documentLinks} description={guests.documentHelp} actions={make} flush>
      <LinkList list={list} paging={paging} />
    </Card>
  );
}

function NewDocumentLinkDialog({ document: { id, invoices } }: { document: Document }): ReactNode {
  const valija = useValija();
  const count = invoices?.length ?? 0;

  return (
    <NewLinkDialog
      title={guests.make}
      description={guests.makeHelp}
      create={(values, days) =>
        valija.call('createGuestLink', { params: { id }, body: { name: values.textOrNull('name') ?? undefined, days } })
      }
    >
      {count > 1 && <Notice tone="warning">{guests.wholeBatch(count)}</Notice>}
    </NewLinkDialog>
  );
}
