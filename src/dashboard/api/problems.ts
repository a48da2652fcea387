import { ValijaError } from '../../client/index.js';
import { formatBytes, formatCount } from '../formats/numbers.js';
import { invitationProblems, limitProblems, problems, unexpectedProblem } from '../texts/problems.js';
import { textFor } from '../texts/say.js';
import { providerFaults, refusals } from '../texts/sign-in/faults.js';
import { explainFieldFault, factsOf, fieldFaultOf } from './field-faults.js';

/** Unless such a problem comes with facts, only the gateway's own message names its cause. */
const NEED_DETAIL = ['invalid_request', 'malformed_request', 'limit_reached', 'too_large', 'invalid_spreadsheet'];

/** An error whose message is already in the user's language, and is shown as it is. */
export class TranslatedError extends Error {}

export function codeOf(error: unknown): string | undefined {
  return error instanceof ValijaError ? error.code : undefined;
}

export function isTemporaryError(error: unknown): boolean {
  return error instanceof ValijaError && error.isTemporary;
}

export function explainProblem(error: unknown): string {
  if (error instanceof TranslatedError) return error.message;

  return explainFacts(error) ?? textFor(problems, codeOf(error) ?? '') ?? unexpectedProblem;
}

function explainFacts(error: unknown): string | undefined {
  const fault = fieldFaultOf(error);
  if (fault) return explainFieldFault(fault);

  const { code, limit, reason = '' } = factsOf(error);
  if (code === 'invalid_invitation') return textFor(invitationProblems, reason);
  if (code === 'sign_in_refused') return textFor(refusals, reason)?.person;
  if (code === 'provider_failed') return explainProviderFault(reason);
  if (limit === undefined) return undefined;
  if (code === 'too_large') return limitProblems.too_large(formatBytes(limit));

  return code === 'limit_reached' ? limitProblems.limit_reached(formatCount(limit)) : undefined;
}

function explainProviderFault(reason: string): string | undefined {
  const fault = textFor(providerFaults, reason);

  return fault && `${fault.cause}. ${fault.advice}`;
}

export function usefulDetail(error: Error): string | undefined {
  const needsDetail = NEED_DETAIL.includes(codeOf(error) ?? '') || explainProblem(error) === unexpectedProblem;

  return needsDetail && explainFacts(error) === undefined ? error.message : undefined;
}

/** Makes a `catch` handler that replaces the general text of one error code with a more specific one. */
export function rewording(code: keyof typeof problems, text: string): (error: unknown) => never {
  return (error) => {
    throw codeOf(error) === code ? new TranslatedError(text, { cause: error }) : error;
  };
}
