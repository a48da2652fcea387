import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useValija } from '../api/connection.js';
import { decodeText, PREVIEW_BYTES, readBeginning } from '../documents/preview-text.js';
import { documents } from '../texts/documents.js';
import { mailFiles } from '../texts/mailboxes.js';
import { wholeInvoice } from '../texts/whole-invoice.js';
import { CodeBlock } from '../ui/code-block.js';
import { Dialog, DialogButtons } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import { describeFile } from './file-summary.js';
import type { MailFile } from './mail-facts.js';

interface PreviewProps {
  mailId: string;
  file: MailFile;
}

export function FilePreviewDialog({ mailId, file }: PreviewProps): ReactNode {
  return (
    <Dialog title={file.filename} description={describeFile(file)} wide>
      <Notice tone="warning">{mailFiles.previewWarning}</Notice>
      <Content mailId={mailId} file={file} />
      <DialogButtons />
    </Dialog>
  );
}

/** A stranger's bytes reach only the browser's PDF viewer, an image, or a block of text. */
function Content({ mailId, file }: PreviewProps): ReactNode {
  const { id: fileId, filename, contentType } = file;
  const valija = useValija();
  const params = { id: mailId, fileId };

  if (/^image\/(jpeg|png|gif|webp)$/.test(contentType) || /\.(jpe?g|png|gif|webp)$/i.test(filename)) {
    return <img className="mail-photo" src={valija.urlOf('getMailFileContent', { params })} alt={filename} />;
  }

  if (contentType !== 'application/pdf' && !/\.pdf$/i.test(filename)) return <Text mailId={mailId} file={file} />;

  const url = valija.urlOf('getMailFileContent', { params, query: { asPdf: true } });

  return navigator.pdfViewerEnabled ? (
    // oxlint-disable-next-line react/iframe-missing-sandbox -- browsers show no PDF in a frame with that attribute
    <iframe className="pdf-original" title={filename} src={url} />
  ) : (
    <div className="row spread">
      <span className="muted">{wholeInvoice.noViewer}</span>
      <a className="button" href={url} target="_blank" rel="noreferrer">
        {wholeInvoice.open}
      </a>
    </div>
  );
}

function Text({ mailId, file: { id: fileId, size } }: PreviewProps): ReactNode {
  const valija = useValija();

  const preview = useQuery({
    queryKey: ['preview', fileId],
    queryFn: async () =>
      decodeText(await readBeginning(await valija.download('getMailFileContent', { params: { id: mailId, fileId } }))),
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
