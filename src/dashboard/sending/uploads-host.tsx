import { createContext, use, useEffect, useState, useSyncExternalStore, type ReactNode } from 'react';
import { useUser } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { notedUnsent, noteUnsent } from './unsent-notes.js';
import { UploadList } from './upload-list.js';
import { isOnItsWay, type Upload } from './upload.js';

const ListContext = createContext<UploadList | undefined>(undefined);

export function useUploadList(): UploadList {
  const list = use(ListContext);
  if (!list) throw new Error('There is no UploadsHost above this component.');

  return list;
}

export function useUploads(): Upload[] {
  const { subscribe, all } = useUploadList();

  return useSyncExternalStore(subscribe, all);
}

/** Holds the dropped files above the views, so that leaving the Send screen neither stops nor forgets them. */
export function UploadsHost({ children }: { children: ReactNode }): ReactNode {
  const valija = useValija();
  const userId = useUser().id;
  const [list] = useState(() => new UploadList(valija, notedUnsent(userId)));

  useEffect(() => {
    const note = (): void => noteUnsent(userId, list.all());
    const askFirst = (event: Event): void => {
      if (list.all().some(isOnItsWay)) event.preventDefault();
    };

    // The first note replaces those of whoever used this tab before.
    note();
    list.subscribe(note);
    addEventListener('beforeunload', askFirst);

    return () => {
      removeEventListener('beforeunload', askFirst);
      list.close();
    };
  }, [list, userId]);

  return <ListContext value={list}>{children}</ListContext>;
}
