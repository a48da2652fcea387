import { useQueryClient } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import type { Document, SendInput } from '../../client/index.js';
import { useValija } from '../api/connection.js';

export type Destination = Pick<SendInput, 'from' | 'to' | 'replyTo'>;

export type Upload = { key: string; file: File } & (
  | { state: 'ready' }
  | { state: 'uploading'; sentBytes: number }
  | { state: 'refused'; error: unknown }
  | { state: 'stored'; document: Document }
);

interface Uploads {
  uploads: Upload[];
  unsent: Upload[];
  isSending: boolean;
  add: (files: File[]) => void;
  remove: (key: string) => void;
  send: (destination: Destination) => Promise<void>;
}

/** `randomUUID` is missing from a page that is served over plain HTTP. */
function newKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}

export function useUploads(): Uploads {
  const valija = useValija();
  const queries = useQueryClient();
  const [uploads, setUploads] = useState<Upload[]>([]);

  const unsent = uploads.filter(({ state }) => state === 'ready' || state === 'refused');
  const isSending = uploads.some(({ state }) => state === 'uploading');

  useEffect(() => {
    if (!isSending) return;

    const askFirst = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', askFirst);

    return () => removeEventListener('beforeunload', askFirst);
  }, [isSending]);

  const update = (changed: Upload): void =>
    setUploads((all) => all.map((each) => (each.key === changed.key ? changed : each)));

  const send = async (destination: Destination): Promise<void> => {
    for (const { key, file } of unsent) update({ key, file, state: 'uploading', sentBytes: 0 });

    // One at a time, so that they enter their lane in the order shown.
    for (const { key, file } of unsent) {
      try {
        // Each file keeps its idempotency key, so sending again after a lost answer cannot duplicate it.
        const document = await valija.send({
          ...destination,
          body: file,
          filename: file.name,
          idempotencyKey: key,
          onProgress: ({ sentBytes }) => update({ key, file, state: 'uploading', sentBytes }),
        });

        update({ key, file, state: 'stored', document });
      } catch (error) {
        update({ key, file, state: 'refused', error });
      }
    }

    await queries.invalidateQueries();
  };

  return {
    uploads,
    unsent,
    isSending,
    send,
    add: (files) => {
      const added = files.map((file): Upload => ({ key: newKey(), file, state: 'ready' }));

      setUploads((all) => [...all, ...added]);
    },
    remove: (key) => setUploads((all) => all.filter((each) => each.key !== key)),
  };
}
