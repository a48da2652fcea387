import { UserRoundPlus } from 'lucide-react';
import type { ReactNode } from 'react';
import { AddPeerDialog } from '../peers/peer-dialogs.js';
import type { Party } from '../peers/peer-fields.js';
import { sending } from '../texts/sending.js';
import { DialogButton } from '../ui/dialog-button.js';
import { filesLike, type Upload } from './upload.js';
import { useUploadList } from './uploads-host.js';

/** Adds a peer for a file that has no recipient. The other files for the same buyer get that peer too. */
export function AddRecipientButton({ upload, uploads }: { upload: Upload; uploads: Upload[] }): ReactNode {
  const list = useUploadList();
  const { companyId, to, step } = upload;
  if (to !== undefined || step.name !== 'refused' || step.code !== 'unknown_recipient') return null;

  const buyer = soleBuyer(upload);
  const addressed = buyer ? [upload, ...filesLike(upload, uploads)] : [upload];

  const adding = (
    <AddPeerDialog
      companyId={companyId}
      firstChannel="email"
      party={buyer}
      onAdded={({ id }) => list.checkAgain(addressed, { to: id })}
    />
  );

  return (
    <DialogButton small icon={UserRoundPlus} opens={adding}>
      {buyer ? sending.addBuyer : sending.addRecipient}
    </DialogButton>
  );
}

/** Undefined if the file's invoices name no buyer, or several. */
function soleBuyer({ reading }: Upload): Party | undefined {
  const buyers = reading?.invoices.map(({ buyerName: name, buyerTaxId: taxId }) => ({ name, taxId })) ?? [];
  const keys = new Set(buyers.map(({ name, taxId }) => taxId ?? name));

  return keys.size === 1 && !keys.has(null) ? buyers[0] : undefined;
}
