import { useMutation } from '@tanstack/react-query';
import { FileText, Paperclip } from 'lucide-react';
import type { ReactNode } from 'react';
import { plain } from '../../invoice/paper/blocks.js';
import { readingCopyName } from '../../invoice/paper/sheet.js';
import { useValija } from '../api/connection.js';
import { explainProblem } from '../api/problems.js';
import { saveFile } from '../api/save-file.js';
import { formatBytes } from '../formats/numbers.js';
import { locale } from '../preferences/language.js';
import { wholeInvoice } from '../texts/whole-invoice.js';
import { Button } from '../ui/button.js';
import { useToast } from '../ui/toasts.js';
import type { WholeInvoice } from './use-whole-invoice.js';

interface Props {
  id: string;
  index: number;
  invoice: WholeInvoice;
}

/** Not a plain link: a long invoice takes seconds to print, and a failure needs explaining. */
export function ReadingCopyButton({ id, index, invoice }: Props): ReactNode {
  const valija = useValija();
  const showToast = useToast();

  const { mutate, isPending } = useMutation({
    mutationFn: async () =>
      (await valija.download('getInvoicePdf', { params: { id, index }, query: { locale } })).blob(),
    onSuccess: (pdf) => saveFile(readingCopyName(invoice, locale), pdf),
    onError: (error) => showToast('danger', explainProblem(error)),
  });

  return (
    <Button icon={FileText} busy={isPending} onClick={() => mutate()}>
      {wholeInvoice.readingCopy}
    </Button>
  );
}

/** Links to the gateway, which makes a browser save them. As a blob, an attachment would have this page's origin. */
export function Attachments({ id, index, invoice }: Props): ReactNode {
  const valija = useValija();

  return (
    <ul className="stack-tight">
      {invoice.attachments.map(({ filename, description, size }, attachment) => (
        <li key={attachment} className="row">
          <Paperclip />
          <a href={valija.urlOf('getInvoiceAttachment', { params: { id, index, attachment } })} download>
            {filename}
          </a>
          <small>{formatBytes(size)}</small>
          {description !== null && <span className="muted">{plain(description)}</span>}
        </li>
      ))}
    </ul>
  );
}
