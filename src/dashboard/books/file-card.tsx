import { useMutation } from '@tanstack/react-query';
import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { useValija } from '../api/connection.js';
import { TranslatedError } from '../api/problems.js';
import { saveFile } from '../api/save-file.js';
import { formatExactTime } from '../formats/times.js';
import { books } from '../texts/books/books.js';
import type { Book } from '../texts/books/doubts.js';
import { Button } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { ProblemNotice } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { countMissing, inTermsOfBooks } from './use-book.js';
import { ZipButton } from './zip-dialog.js';

export function FileNotices({ book: { isTooLarge, restore } }: { book: Book }): ReactNode {
  return (
    <>
      {restore && (
        <Notice tone="warning" title={books.restored}>
          <p>{books.restoredHelp(formatExactTime(restore.restoredAt), formatExactTime(restore.takenAt))}</p>
          <p>{books.numbersKept(restore.lastKeptNumber)}</p>
        </Notice>
      )}
      {isTooLarge && (
        <Notice tone="warning" title={books.tooLarge}>
          {books.tooLargeHelp}
        </Notice>
      )}
    </>
  );
}

export function MissingNotice({ book }: { book: Book }): ReactNode {
  const count = countMissing(book);

  return count > 0 && <Notice tone="warning">{books.stillMissing(count)}</Notice>;
}

export function FileCard({ companyId, book }: { companyId: string; book: Book }): ReactNode {
  const valija = useValija();
  const { year, quarter, filename, rows } = book;

  // Not a plain link, whose failure a browser would not explain. Nor `useChange`, which would have the book read again.
  const { mutate, isPending, error } = useMutation({
    mutationFn: async () => {
      const response = await valija.download('exportBooks', { query: { companyId, year, quarter } });

      return response.blob().catch((cause: unknown) => {
        throw new TranslatedError(books.downloadBroke, { cause });
      });
    },
    onSuccess: (file) => saveFile(filename, file),
  });

  return (
    <Card title={books.file} description={filename}>
      <p>{books.rowsSinceJanuary(rows)}</p>
      <MissingNotice book={book} />
      {error && <ProblemNotice error={inTermsOfBooks(error)} />}
      <div className="row">
        <Button variant="primary" icon={Download} busy={isPending} onClick={() => mutate()}>
          {books.download}
        </Button>
        <ZipButton chosen={book} companyId={companyId} />
      </div>
      <small>{`${books.givesNumbers} ${books.notValidated}`}</small>
    </Card>
  );
}
