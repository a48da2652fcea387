import type { UseQueryResult } from '@tanstack/react-query';
import type { Answer } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { useFilters } from '../navigation/parameters.js';
import { useScope } from '../navigation/scope.js';
import { chosenQuarter } from './quarters.js';

export type Worklist = Answer<'getWorklist'>;
export type LineTotal = Worklist['issued'];

export function useWorklist(): UseQueryResult<Worklist> {
  const [given] = useFilters();

  return useAnswer(
    'getWorklist',
    { query: { companyId: useScope(), ...chosenQuarter(given) } },
    { keepsLast: true, isMoving: ({ isBehind }) => isBehind },
  );
}
