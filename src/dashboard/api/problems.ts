import { ValijaError } from '../../client/index.js';
import { problems, unexpectedProblem } from '../texts/problems.js';
import { textFor } from '../texts/say.js';

/** For these codes the gateway's own message is shown too, because only it names the field or limit. */
const NEED_DETAIL = [
  'invalid_request',
  'malformed_request',
  'limit_reached',
  'too_large',
  'invalid_webhook_url',
  'invalid_spreadsheet',
];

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

  return textFor(problems, codeOf(error) ?? '') ?? unexpectedProblem;
}

export function usefulDetail(error: Error): string | undefined {
  const needsDetail = NEED_DETAIL.includes(codeOf(error) ?? '') || explainProblem(error) === unexpectedProblem;

  return needsDetail ? error.message : undefined;
}

/** Makes a `catch` handler that replaces the general text of one error code with a more specific one. */
export function rewording(code: keyof typeof problems, text: string): (error: unknown) => never {
  return (error) => {
    throw codeOf(error) === code ? new TranslatedError(text, { cause: error }) : error;
  };
}
