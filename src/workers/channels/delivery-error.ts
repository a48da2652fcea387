import { Problem } from '../../base/problem.js';
import { printable } from '../../base/text.js';
import type { DeliveryError } from '../../queue/lanes/lanes.js';
import { isUnavailable } from '../../store/database-errors.js';

const MAX_MESSAGE_LENGTH = 1000;

/** Makes a channel's words, which may quote the peer, fit to be stored and shown. */
export function deliveryError(code: string, message: string): DeliveryError {
  return { code, message: printable(message, MAX_MESSAGE_LENGTH) };
}

/** What a tenant is told of an error that is this gateway's own. The text of an unexpected one goes to the log only. */
export function gatewayErrorOf(error: unknown): DeliveryError {
  if (error instanceof Problem) return deliveryError(error.code, error.message);
  if (isUnavailable(error)) return deliveryError('gateway_unavailable', "This gateway's database was unavailable.");

  return deliveryError('internal_error', "An unexpected error occurred. The gateway's log has the details.");
}
