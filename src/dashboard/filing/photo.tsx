import { RotateCw, ZoomIn, ZoomOut } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { documentName } from '../documents/naming.js';
import { typing } from '../texts/filing.js';
import { IconButton } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { isPhoto } from './filed-document.js';

export function PhotoOriginal({ document }: { document: Document }): ReactNode {
  return isPhoto(document) && document.contentErasedAt === null && <PhotoCard document={document} />;
}

/** An `img` only ever decodes a picture, whatever the bytes are. Opened by itself, the same URL is a download. */
function PhotoCard({ document }: { document: Document }): ReactNode {
  const url = useValija().urlOf('getDocumentContent', { params: { id: document.id } });
  const [hasFailed, setHasFailed] = useState(false);
  const [isEnlarged, setIsEnlarged] = useState(false);
  const [turns, setTurns] = useState(0);
  const label = typing.photoOf(document.filename ?? documentName(document));

  const tools = !hasFailed && (
    <>
      <IconButton label={typing.turn} icon={RotateCw} onClick={() => setTurns((turns + 1) % 4)} />
      <IconButton
        label={isEnlarged ? typing.shrink : typing.enlarge}
        icon={isEnlarged ? ZoomOut : ZoomIn}
        onClick={() => setIsEnlarged(!isEnlarged)}
      />
    </>
  );

  return (
    <Card title={typing.photo} actions={tools}>
      {hasFailed ? (
        <p className="muted">{typing.noPreview}</p>
      ) : (
        <div className="photo" role="group" aria-label={typing.photo} tabIndex={0} data-enlarged={isEnlarged}>
          <img src={url} alt={label} data-turns={turns} onError={() => setHasFailed(true)} />
        </div>
      )}
    </Card>
  );
}
