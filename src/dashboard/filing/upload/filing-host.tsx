import { createContext, use, useEffect, useState, useSyncExternalStore, type ReactNode } from 'react';
import { useLocation } from 'react-router';
import { useUser } from '../../access/rights.js';
import { useValija } from '../../api/connection.js';
import { common } from '../../texts/common.js';
import { uploading } from '../../texts/filing.js';
import { ButtonLink } from '../../ui/button.js';
import { Notice } from '../../ui/notice.js';
import { isBusy, needsAttention, type DroppedFile } from './dropped-file.js';
import { FilingList } from './filing-list.js';

const STORAGE_KEY = 'valija.unfiledFiles';

export const UPLOAD_PATH = '/upload';

interface Notes {
  userId: string;
  names: string[];
}

const ListContext = createContext<FilingList | undefined>(undefined);

export function useFilingList(): FilingList {
  const list = use(ListContext);
  if (!list) throw new Error('There is no FilingHost above this component.');

  return list;
}

export function useDroppedFiles(): DroppedFile[] {
  const { subscribe, all } = useFilingList();

  return useSyncExternalStore(subscribe, all);
}

/** Holds the dropped files above the views, so that leaving the Upload screen neither stops nor forgets them. */
export function FilingHost({ children }: { children: ReactNode }): ReactNode {
  const valija = useValija();
  const userId = useUser().id;
  const [list] = useState(() => new FilingList(valija, notedUnfiled(userId)));

  useEffect(() => {
    const note = (): void => noteUnfiled(userId, list.all());
    const askFirst = (event: Event): void => {
      if (list.all().some(isBusy)) event.preventDefault();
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

/** Reminds the user, on every other view, of files that were dropped and are not filed. */
export function UnfiledReminder(): ReactNode {
  const files = useDroppedFiles();
  const [troubled, busy] = [files.filter(needsAttention).length, files.filter(isBusy).length];
  if (useLocation().pathname === UPLOAD_PATH || troubled + busy === 0) return null;

  return (
    <Notice
      tone={troubled > 0 ? 'warning' : 'info'}
      title={troubled > 0 ? uploading.leftOver(troubled) : uploading.underWay(busy)}
      actions={
        <ButtonLink small to={UPLOAD_PATH}>
          {common.view}
        </ButtonLink>
      }
    />
  );
}

/** Keeps, for this tab, the names of the files that are not filed. Nothing of their content is stored. */
function noteUnfiled(userId: string, files: DroppedFile[]): void {
  const names = files.filter((file) => isBusy(file) || needsAttention(file)).map(({ name }) => name);

  sessionStorage.setItem(STORAGE_KEY, JSON.stringify({ userId, names } satisfies Notes));
}

function notedUnfiled(userId: string): DroppedFile[] {
  const notes = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? 'null') as Notes | null;
  const names = notes?.userId === userId ? notes.names : [];

  return names.map((name, index) => ({ id: `lost-${index}`, name, choices: {}, step: { name: 'lost' } }));
}
