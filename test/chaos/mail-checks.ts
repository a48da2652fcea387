// Judges what is in the mailboxes. Mail goes at least once, under one Message-ID, and in no promised order.
import { groupBy, keyOf, nameOf, type Observations, type Sent, type Violation } from './observations.js';

export function* checkMails({ sent, mails }: Observations): Generator<Violation> {
  const originals = mails.flatMap(({ lane, messageId, files }) =>
    files.filter((file) => !isReadingCopy(file)).map(({ sha256 }) => ({ lane, messageId, sha256 })),
  );
  const unclaimed = groupBy(originals, keyOf);

  for (const document of sent.filter(({ way }) => way === 'mail')) {
    const name = nameOf(document);
    const ids = [...new Set(unclaimed.get(keyOf(document))?.map(({ messageId }) => messageId ?? 'none'))];
    unclaimed.delete(keyOf(document));

    if (ids.length === 0) yield { kind: 'lost', detail: `${name} is in no mail` };
    if (ids.length > 1 || ids[0] === 'none') {
      yield { kind: 'Message-ID unstable', detail: `${name} was mailed as ${ids.join(', ')}` };
    }
  }

  for (const key of unclaimed.keys()) yield { kind: 'never sent', detail: `${key} is in a mail` };

  // A mail program that drops the Message-IDs it has seen would drop the second document.
  for (const [id, carried] of groupBy(originals, ({ messageId }) => String(messageId))) {
    if (new Set(carried.map(keyOf)).size > 1) {
      yield { kind: 'Message-ID unstable', detail: `${id} was used for more than one document` };
    }
  }
}

/** An invoice is mailed with a PDF for reading. The receiver must file that once too, however often the mail was sent. */
export function readingCopiesIn({ mails }: Observations): Sent[] {
  const copies = mails.flatMap(({ lane, files }) =>
    files.filter(isReadingCopy).map((file) => ({ ...file, lane, label: file.filename })),
  );
  const neverPosted = { id: '', firstPostedAt: 0, acceptedAt: 0 };

  return [...groupBy(copies, nameOf).values()].map(([first]) => ({
    ...first!,
    ...neverPosted,
    way: 'reading copy',
    contentType: 'application/pdf',
  }));
}

/** The run itself sends no PDF. */
export function isReadingCopy({ filename }: { filename: string | null }): boolean {
  return filename?.endsWith('.pdf') ?? false;
}
