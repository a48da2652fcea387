import type { Document } from './operations.js';

/** An error answer from the gateway. Status 0 means that no answer came. */
export class ValijaError extends Error {
  override readonly name: string = 'ValijaError';
  readonly status: number;
  readonly code: string;
  readonly detail: string;
  readonly retryAfterMs: number | undefined;
  /** The whole answer, which for some codes has further members. */
  readonly problem: Record<string, unknown>;

  constructor(
    status: number,
    code: string,
    detail: string,
    more: { retryAfterMs?: number; cause?: unknown; problem?: Record<string, unknown> } = {},
  ) {
    super(detail, more);

    this.status = status;
    this.code = code;
    this.detail = detail;
    this.retryAfterMs = more.retryAfterMs;
    this.problem = more.problem ?? {};
  }

  /** Whether the same request may succeed later, with nothing changed. */
  get isTemporary(): boolean {
    return [0, 408, 429].includes(this.status) || this.status >= 500;
  }
}

/** The document that was waited for has failed, or was cancelled. */
export class NotDeliveredError extends Error {
  override readonly name = 'NotDeliveredError';
  readonly document: Document;

  constructor(document: Document) {
    const { id, status, lastError } = document;
    super(status === 'failed' ? `${id} failed. ${lastError?.message ?? ''}`.trim() : `${id} was ${status}.`);

    this.document = document;
  }
}

export function errorOfAnswer({ status, headers, url }: Response, text: string): ValijaError {
  const retryAfterMs = retryAfterOf(headers);
  const problem = problemIn(text);
  const { code, detail } = problem;
  if (typeof code === 'string' && typeof detail === 'string')
    return new ValijaError(status, code, detail, { retryAfterMs, problem });

  const from = url === '' ? '' : ` from ${new URL(url).origin}`;
  const advice = `The answer${from} (HTTP ${status}) is not a Valija gateway's. Check the URL, and any proxy on the way.`;

  return new ValijaError(status, 'unexpected_answer', advice, { retryAfterMs });
}

export function errorOfNetwork(url: string, error: unknown): ValijaError {
  let root = error;

  // Find the real cause: `fetch` says only "fetch failed", and a host with several addresses gives one error each.
  while (root instanceof Error && (root.cause instanceof Error || root instanceof AggregateError))
    root = root instanceof AggregateError ? root.errors[0] : root.cause;

  const reason = root instanceof Error ? root.message.replace(/\.$/, '') : String(root);

  return new ValijaError(0, 'network_error', `No answer from ${url || 'the gateway'}: ${reason}.`, { cause: error });
}

function problemIn(text: string): { code?: unknown; detail?: unknown } {
  try {
    return Object(JSON.parse(text)) as object;
  } catch {
    // Not JSON, such as a proxy's error page.
    return {};
  }
}

/** `Retry-After` is a number of seconds, or a date by the server's clock, which ours may not agree with. */
function retryAfterOf(headers: Response['headers']): number | undefined {
  const header = headers.get('retry-after') ?? '';
  const answeredAt = Date.parse(headers.get('date') ?? '') || Date.now();
  const ms = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - answeredAt;

  return Number.isNaN(ms) ? undefined : Math.max(ms, 0);
}
