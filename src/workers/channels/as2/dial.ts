import type { Socket } from 'node:net';
import { DIAL_STEPS, type DialStep } from '../../../outbound/dial.js';
import { OutboundError } from '../../../outbound/errors.js';
import type { ConnectOptions, Outbound } from '../../../outbound/outbound.js';

/** No whole answer came. `code` is that of a `DeliveryError`. */
export class LinkError extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly step?: DialStep,
  ) {
    super(message);
  }
}

/** Rejects with a `LinkError` that names the step. */
export async function dial(outbound: Outbound, url: URL, options: ConnectOptions): Promise<Socket> {
  try {
    return await outbound.connect(url, options);
  } catch (error) {
    if (!(error instanceof OutboundError)) throw error;

    const step = (Object.keys(DIAL_STEPS) as DialStep[]).find((each) => DIAL_STEPS[each] === error.code);

    throw new LinkError(error.code, `${url.host}: ${error.message}`, step ?? 'dial');
  }
}
