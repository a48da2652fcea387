/**
 * The text of anything thrown. Connecting to a host with several addresses throws an AggregateError with no message.
 */
export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && error.message === '') return error.errors.map(messageOf).join('; ');

  return error instanceof Error ? error.message : String(error);
}

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}

/** Whether a socket's error comes from TLS: a certificate that does not verify, or a port that speaks none. */
export function isTlsFailure(code: string | undefined): boolean {
  return /^ERR_(SSL|TLS)_|^EPROTO$|CERT|^UNABLE_TO_|^INVALID_(CA|PURPOSE)$/.test(code ?? '');
}
