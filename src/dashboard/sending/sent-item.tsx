import { FileText } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { deliveryAppearance, DeliveryBadge } from '../documents/badges.js';
import { peerOfDocument } from '../documents/naming.js';
import { Link } from '../navigation/link.js';
import { explainDeliveryError } from '../texts/delivery-errors.js';
import { documents } from '../texts/documents.js';
import { isTransferring, TransferProgress } from '../transfers/progress.js';
import { Item } from '../ui/item.js';

/** A file that the gateway has stored. It is followed until it is no longer queued. */
export function SentItem({ name, id, stored }: { name: string; id: string; stored: Document | undefined }): ReactNode {
  const [isSettled, setIsSettled] = useState(false);
  const { data: document = stored, isStale } = useAnswer(
    'getDocument',
    { params: { id } },
    { enabled: !isSettled, isMoving: isTransferring },
  );
  if (!isSettled && !isStale && document && document.status !== 'queued') setIsSettled(true);

  return (
    <Item
      tone={document?.status === 'delivered' ? deliveryAppearance(document.status, document.proof).tone : 'neutral'}
      icon={FileText}
      title={<Link to={`/documents/${id}`}>{name}</Link>}
      actions={document && <DeliveryBadge document={document} />}
    >
      <small>
        {document && `${documents.sentTo} ${peerOfDocument(document)}`}
        {document?.lastError && ` · ${explainDeliveryError(document.lastError.code, document).cause}`}
      </small>
      {document && <TransferProgress document={document} />}
    </Item>
  );
}
