import { useEffect, useState } from 'react';
import { LIMITS } from '../../../base/limits.js';
import type { Answer } from '../../../client/index.js';
import { useAnswer } from '../../api/answers.js';

const PAUSE_MS = 250;
const LEAST_SEARCHED = 2;

export type KnownParty = Answer<'listKnownParties'>['data'][number];

/** The text once the typing has paused, and until then nothing, so that no answer is shown for an earlier text. */
export function useSettled(text: string): string {
  const [settled, setSettled] = useState(text);

  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), PAUSE_MS);

    return () => clearTimeout(timer);
  }, [text]);

  return settled === text ? text.replace(/\s+/g, ' ').trim() : '';
}

export function useKnownParties(companyId: string, text: string): KnownParty[] {
  const q = useSettled(text);
  const input = { params: { id: companyId }, query: { q } };

  return useAnswer('listKnownParties', input, { pace: 'once', enabled: q.length >= LEAST_SEARCHED }).data?.data ?? [];
}

export function useTaxIdCheck(text: string): Answer<'getTaxIdCheck'> | undefined {
  const taxId = useSettled(text);
  const enabled = taxId !== '' && taxId.length <= LIMITS.taxIdLength;

  return useAnswer('getTaxIdCheck', { query: { taxId } }, { pace: 'once', enabled }).data;
}
