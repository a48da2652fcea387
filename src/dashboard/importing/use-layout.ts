import { useState } from 'react';
import type { Answer } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';

export type Column = Answer<'readImportColumns'>['columns'][number];

interface Place {
  sheet?: number;
  headerRow?: number;
}

/** Where a file's data is and what its columns mean: as the gateway suggests, until the user says otherwise. */
export interface Layout {
  sheets: string[];
  place: Place;
  columns: (Column & { chosen: string })[];
  /** The import's `columns` parameter. */
  mapping: string;
  /** False while `columns` are still to come, or are those of another sheet or header. */
  isReady: boolean;
  error: Error | null;
  move: (place: Place) => void;
  choose: (number: number, meaning: string) => void;
}

export const IGNORE = 'ignore';

/** `body` must not change: a Blob is no part of a query's key, and `once` forgets the answers when the caller goes. */
export function useLayout(of: 'companies' | 'peers', body: Blob): Layout {
  const [wanted, setWanted] = useState<Place>({});
  const [choices, setChoices] = useState<Record<number, string | undefined>>({});

  // The first answer is kept, so that the sheets are still offered after one that cannot be read.
  const first = useAnswer('readImportColumns', { body, query: { of } }, { pace: 'once' });
  const current = useAnswer('readImportColumns', { body, query: { of, ...wanted } }, { pace: 'once', keepsLast: true });

  const columns = (current.data?.columns ?? []).map((column) => ({
    ...column,
    chosen: choices[column.number] ?? column.suggestion ?? IGNORE,
  }));

  return {
    sheets: first.data?.sheets ?? [],
    place: {
      sheet: wanted.sheet ?? current.data?.sheet ?? undefined,
      headerRow: wanted.headerRow ?? current.data?.headerRow,
    },
    columns,
    mapping: columns
      .filter(({ chosen, meaning }) => chosen !== (meaning ?? IGNORE))
      .map(({ number, chosen }) => `${number}:${chosen}`)
      .join(','),
    isReady: current.isSuccess && !current.isPlaceholderData,
    error: current.error,

    move(place) {
      setWanted(place);
      setChoices({});
    },

    choose(number, meaning) {
      const displaced = columns
        .filter(({ chosen }) => chosen === meaning)
        .map((each) => [each.number, IGNORE] as const);

      setChoices({ ...choices, ...Object.fromEntries(displaced), [number]: meaning });
    },
  };
}
