/** Every error that the API answers with, and its HTTP status. The codes are part of the public contract. */
export const PROBLEM_STATUS = {
  malformed_request: 400,
  unauthorized: 401,
  code_required: 401,
  forbidden: 403,
  two_step_required: 403,
  sign_in_refused: 403,
  tenant_suspended: 403,
  not_found: 404,
  receipt_unavailable: 404,
  request_timeout: 408,
  peer_exists: 409,
  not_cancellable: 409,
  not_retryable: 409,
  not_failed: 409,
  not_queued: 409,
  not_recovered: 409,
  no_ledger: 409,
  not_changeable: 409,
  not_shareable: 409,
  not_a_received_invoice: 409,
  limit_reached: 409,
  port_taken: 409,
  user_exists: 409,
  last_owner: 409,
  managed_by_provider: 409,
  two_step_changed: 409,
  webhook_disabled: 409,
  documents_waiting: 409,
  device_id_in_use: 409,
  certificate_exists: 409,
  certificate_signs: 409,
  other_user: 409,
  no_address: 409,
  no_backup_schedule: 409,
  not_payable: 409,
  not_bookable: 409,
  already_booked: 409,
  is_test: 409,
  has_payments: 409,
  not_remindable: 409,
  already_reminded: 409,
  quarter_closed: 409,
  book_changed: 409,
  content_erased: 410,
  invitation_used: 410,
  invitation_revoked: 410,
  invitation_expired: 410,
  too_large: 413,
  storage_quota: 413,
  unsupported_media_type: 415,
  invalid_request: 422,
  invalid_device_id: 422,
  invalid_address: 422,
  invalid_cursor: 422,
  invalid_webhook_url: 422,
  empty_document: 422,
  has_warnings: 422,
  unknown_sender: 422,
  ambiguous_sender: 422,
  unknown_recipient: 422,
  ambiguous_recipient: 422,
  invalid_reply: 422,
  unreadable_invoice: 422,
  invalid_spreadsheet: 422,
  invalid_zip: 422,
  unknown_company: 422,
  ambiguous_company: 422,
  wrong_company: 422,
  idempotency_conflict: 422,
  invalid_link: 422,
  invalid_invitation: 422,
  invitation_unknown: 422,
  invitation_for_other: 422,
  invalid_identity: 422,
  invalid_certificate: 422,
  ambiguous_user: 422,
  wrong_code: 422,
  start_again: 422,
  rate_limited: 429,
  backlog_full: 429,
  headers_too_large: 431,
  internal_error: 500,
  provider_failed: 502,
  unavailable: 503,
  still_counting: 503,
  storage_full: 507,
} as const;

export type ProblemCode = keyof typeof PROBLEM_STATUS;

/** What can be wrong with a field's value. Like the codes, these are part of the public contract. */
export const FIELD_RULES = [
  'required',
  'unknown',
  'malformed',
  'unprintable',
  'not_allowed',
  'past',
  'future',
  'too_small',
  'too_large',
  'too_short',
  'too_long',
  'too_few',
  'too_many',
] as const;

export interface FieldFault {
  /** With dots between the levels, as in `addresses.2`. */
  field: string;
  rule: (typeof FIELD_RULES)[number];
  /** The bound that a `too_…` rule sets. */
  limit?: number;
  /** The entry at fault, in a field that has several. */
  value?: string;
}

/** A request that cannot be met. The message names the cause and the remedy, and is shown to the caller. */
export class Problem extends Error {
  readonly code: ProblemCode;

  readonly retryAfterSeconds: number | undefined;

  /** Further members of the answer. */
  readonly facts: object | undefined;

  constructor(
    code: ProblemCode,
    message: string,
    options?: ErrorOptions & { retryAfterSeconds?: number; facts?: object },
  ) {
    super(message, options);
    this.retryAfterSeconds = options?.retryAfterSeconds;
    this.facts = options?.facts;
    this.code = code;
  }
}

/** Also the answer for an id that belongs to another tenant, so that callers cannot tell that it exists. */
export function notFound(kind: string): Problem {
  return new Problem('not_found', `There is no such ${kind}. Check the id, and that the API key is the right one.`);
}

/** The fault's facts let a program, such as the dashboard, point at the field and use words of its own. */
export function invalidField(fault: FieldFault, message: string): Problem {
  return new Problem('invalid_request', message, { facts: fault });
}

export function found<Row>(row: Row | null | undefined, kind: string): Row {
  if (row === null || row === undefined) throw notFound(kind);

  return row;
}

export function requireRoom(count: number, limit: number, what: string): void {
  if (count < limit) return;

  throw new Problem('limit_reached', `There may be at most ${limit} ${what}. Delete one first.`, { facts: { limit } });
}
