import type { UseQueryResult } from '@tanstack/react-query';
import type { Answer } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { useScope } from '../navigation/scope.js';
import { useChosenQuarter } from './quarters.js';

export type Worklist = Answer<'getWorklist'>;
export type LineTotal = Worklist['issued'];

export function useWorklist(): UseQueryResult<Worklist> {
  return useAnswer(
    'getWorklist',
    { query: { companyId: useScope(), ...useChosenQuarter() } },
    { keepsLast: true, isMoving: ({ isBehind }) => isBehind },
  );
}
