import { UserRoundPlus } from 'lucide-react';
import type { ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import { InviteButton } from '../pairing/invite-dialog.js';
import { AddPeerDialog } from '../peers/peer-dialogs.js';
import type { Party } from '../peers/peer-fields.js';
import { finding } from '../texts/pairing/finding.js';
import { sending } from '../texts/sending.js';
import { DialogButton } from '../ui/dialog-button.js';
import { BuyerLookup } from './buyer-lookup.js';
import { filesLike, type Upload } from './upload.js';
import { useUploadList } from './uploads-host.js';

interface Props {
  upload: Upload;
  /** All the company's files. */
  uploads: Upload[];
}

interface UnknownRecipient {
  buyer: Party | undefined;
  /** The buyer's tax id, if it is one that a peer can have. */
  taxId: string | undefined;
  /** Gives the file its recipient. The other files for the same buyer get that peer too. */
  address: (peerId: string) => void;
}

/** Undefined unless the file has no recipient because no peer fits it. */
function useUnknownRecipient({ upload, uploads }: Props): UnknownRecipient | undefined {
  const list = useUploadList();
  const { to, step } = upload;
  if (to !== undefined || step.name !== 'refused' || step.code !== 'unknown_recipient') return undefined;

  const buyer = soleBuyer(upload);

  return {
    buyer,
    taxId: buyer?.taxId && buyer.taxId.length <= LIMITS.taxIdLength ? buyer.taxId : undefined,
    address: (peerId) => list.checkAgain(buyer ? [upload, ...filesLike(upload, uploads)] : [upload], { to: peerId }),
  };
}

/** Shown with the first of a buyer's files only, since a choice there goes for them all. */
export function FoundBuyer(props: Props): ReactNode {
  const { upload, uploads } = props;
  const unknown = useUnknownRecipient(props);
  if (unknown?.taxId === undefined) return null;
  if (filesLike(upload, uploads.slice(0, uploads.indexOf(upload))).length > 0) return null;

  return <BuyerLookup companyId={upload.companyId} taxId={unknown.taxId} onChosen={unknown.address} />;
}

export function AddRecipientButtons(props: Props): ReactNode {
  const unknown = useUnknownRecipient(props);
  if (!unknown) return null;

  const { companyId } = props.upload;
  const { buyer, address } = unknown;
  const adding = (
    <AddPeerDialog companyId={companyId} firstChannel="email" party={buyer} onAdded={({ id }) => address(id)} />
  );

  return (
    <>
      <DialogButton small icon={UserRoundPlus} opens={adding}>
        {buyer ? sending.addBuyer : sending.addRecipient}
      </DialogButton>
      {buyer && (
        <InviteButton small companyId={companyId} party={buyer}>
          {finding.invite}
        </InviteButton>
      )}
    </>
  );
}

/** Undefined if the file's invoices name no buyer, or several. */
function soleBuyer({ reading }: Upload): Party | undefined {
  const buyers = reading?.invoices.map(({ buyerName: name, buyerTaxId: taxId }) => ({ name, taxId })) ?? [];
  const keys = new Set(buyers.map(({ name, taxId }) => taxId ?? name));

  return keys.size === 1 && !keys.has(null) ? buyers[0] : undefined;
}
