import { StartupError } from '../base/startup-error.js';
import { NotDeliveredError, ValijaError } from '../client/errors.js';
import { CommandError, EXIT } from './exit-codes.js';
import { lackOf } from './older-gateways.js';

export interface Failure {
  exitCode: number;
  code: string;
  detail: string;
  /** Further lines, on what to do. */
  advice?: string[];
}

/** Returns `undefined` for an unexpected error, which is a bug and is shown with its stack. */
export function failureOf(error: unknown): Failure | undefined {
  if (error instanceof CommandError) return { exitCode: EXIT[error.code], code: error.code, detail: error.message };
  if (error instanceof ValijaError) return failureOfAnswer(error);
  if (error instanceof NotDeliveredError)
    return { exitCode: EXIT.failed, code: 'not_delivered', detail: error.message };

  if (error instanceof StartupError || (error instanceof Error && 'syscall' in error))
    return { exitCode: EXIT.failed, code: 'failed', detail: error.message };

  return undefined;
}

/** If a gateway gave no answer because the issuer of its certificate is unknown. The words are OpenSSL's. */
export function certificateAdviceFor(detail: string): string | undefined {
  return /self.signed certificate|unable to (verify the first|get (local )?issuer) certificate/.test(detail)
    ? 'If its certificate is from a private authority, name that PEM file in VALIJA_CA_FILE.'
    : undefined;
}

function failureOfAnswer(error: ValijaError): Failure {
  const { status, code, detail, isTemporary } = error;
  const lack = lackOf(error);

  if (lack !== undefined) {
    const tooOld = `The gateway is too old for this: ${lack}. Upgrade it to the release of this command.`;

    return { exitCode: EXIT.failed, code: 'gateway_too_old', detail: tooOld };
  }

  const exitCode = isTemporary ? EXIT.unavailable : [401, 403].includes(status) ? EXIT.refused : EXIT.failed;
  const advice = status === 0 ? ` ${certificateAdviceFor(detail) ?? 'Start "valija serve", or set VALIJA_URL.'}` : '';

  return { exitCode, code, detail: detail + advice };
}
