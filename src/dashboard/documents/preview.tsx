import { useQuery } from '@tanstack/react-query';
import { Eye, EyeOff } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { isPhoto } from '../filing/filed-document.js';
import { isPdf } from '../invoice/pdf-original.js';
import { documents } from '../texts/documents.js';
import { problems } from '../texts/problems.js';
import { Button } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { CodeBlock } from '../ui/code-block.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import { decodeText, PREVIEW_BYTES, readBeginning } from './preview-text.js';

/** An invoice's raw text is loaded only on request: its card says more, and the audit log records every download. */
export function Preview({ document }: { document: Document }): ReactNode {
  const [choice, setIsWanted] = useState<boolean>();
  const isWanted = choice ?? (document.invoices?.length === 0 && /^text\/|json|xml/.test(document.contentType));
  if (document.contentErasedAt !== null) return <Notice tone="neutral">{problems.content_erased}</Notice>;

  // These have a card of their own, and no text to show.
  if (isPdf(document) || isPhoto(document)) return null;

  const toggle = (
    <Button small icon={isWanted ? EyeOff : Eye} aria-expanded={isWanted} onClick={() => setIsWanted(!isWanted)}>
      {isWanted ? documents.hidePreview : documents.showPreview}
    </Button>
  );

  return (
    <Card title={documents.preview} description={documents.previewHelp} actions={toggle} flush={!isWanted}>
      {isWanted && <Text document={document} />}
    </Card>
  );
}

function Text({ document: { id, size } }: { document: Document }): ReactNode {
  const valija = useValija();

  const preview = useQuery({
    queryKey: ['preview', id],
    queryFn: async () =>
      decodeText(await readBeginning(await valija.download('getDocumentContent', { params: { id } }))),
    staleTime: 'static',
  });

  return (
    <Loaded from={preview}>
      {(text) =>
        text === null ? (
          <p className="muted">{documents.notText}</p>
        ) : (
          <>
            <CodeBlock label={documents.preview}>{text}</CodeBlock>
            {size > PREVIEW_BYTES && <small>{documents.previewCut}</small>}
          </>
        )
      }
    </Loaded>
  );
}
