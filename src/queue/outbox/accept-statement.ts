import type { AuditRecord } from '../../accounts/audit-record.js';
import type { Actor } from '../../accounts/callers.js';
import { keyStillHolds } from '../../accounts/remembered-keys.js';
import { PEER_AS_RECORD } from '../../peers/recorded-peer.js';
import type { Route } from '../../peers/routing.js';
import { statement, type Part } from '../../store/statements.js';
import type { Fragment, Queryable } from '../../store/store.js';
import { storeBodies, type Body } from '../documents/bodies.js';
import { FILE_FACTS, insertDocuments, type DocumentPart } from '../documents/document-parts.js';
import { storedReason, storeInvoices, type Findings } from '../documents/invoice-rows.js';
import { searchTermsOf, storeSearchTerms } from '../documents/search-rows.js';
import type { StatusChange } from '../documents/status-changes.js';
import { tallyNew } from '../documents/tallies.js';

/** A document on its way into the outbox. */
export interface Submission {
  id: string;
  route: Route;
  sentBy: Actor;
  /** `sentBy` is an API key from memory. The document is stored only if that key still holds. */
  isKeyRemembered?: boolean;
  /** The recipient was read from the invoice, so a repeated request matches whichever peer has that tax id now. */
  toBuyer?: boolean;
  contentType: string;
  filename: string | null;
  ttlSeconds: number;
  idempotencyKey: string | undefined;
  replyTo: string | null;
  reference?: string;
  body: Body;
  findings: Findings;
  /** For a status document: the change that it tells the peer of, which is recorded here in the same commit. */
  statusChange?: StatusChange;
  /** It is stored only if the invoice of `statusChange` has had exactly so many changes. A batch has one for an invoice. */
  afterChanges?: number;
  /** For a document that an audited request makes. One that is simply sent is its own record. */
  audit?: AuditRecord;
}

export interface Accepted {
  /** The submissions that were stored. The others repeat an idempotency key, fail a check, or have lost their peer or company. */
  storedIds: string[];
  at: Date;
}

/** Stores a batch of submissions. The outbox locks of their companies must be held. */
export function acceptStatement(sql: Queryable, batch: Submission[]): Fragment<Accepted> {
  const features: DocumentPart<Submission>[] = [
    FILE_FACTS,
    PLACE_IN_LANE,
    REPLY,
    SENT_BY,
    WHY_NO_INVOICE,
    storeBodies(
      sql,
      batch.map(({ body }) => body),
    ),
    storeInvoices('fresh', batch),
    storeSearchTerms(
      'fresh',
      batch.map((document) => searchTermsOf(document, document.findings.invoices)),
    ),
    tallyNew({ queued: '1', bytes: 'size', sent: '1' }),
  ];

  // Each check that the batch needs reads the step of the one before it.
  const checks: Part<Submission>[] = [];
  let source = 'input';

  for (const { step, isNeeded, part } of CHECKS) {
    if (!batch.some(isNeeded)) continue;

    checks.push(part(source));
    source = step;
  }

  return statement(sql, batch, [...checks, admission(source), insertDocuments(sql, features), ...features]);
}

/** Leaves out what a remembered key has sent, if that key has since been revoked or its tenant limited. */
function byValidKeys(source: string): Part<Submission> {
  return {
    inputs: {
      key_name: { type: 'text', of: ({ isKeyRemembered, sentBy }) => (isKeyRemembered ? sentBy.name : undefined) },
    },
    steps: {
      valid_keys: `
        select * from (select distinct sent_by, key_name from input where key_name is not null offset 0) as used
        where ${keyStillHolds('sent_by', 'key_name')}`,
      by_valid_keys: `select * from ${source} where key_name is null or (sent_by, key_name) in (select * from valid_keys)`,
    },
  };
}

/** Leaves out a status that was planned before another change of its invoice, whose payments it would undo. */
function unrivalled(source: string): Part<Submission> {
  return {
    inputs: {
      after_changes: { type: 'int', of: ({ afterChanges }) => afterChanges },
      about_document: { type: 'text', of: ({ statusChange }) => statusChange?.documentId },
      about_index: { type: 'int', of: ({ statusChange }) => statusChange?.index },
    },
    steps: {
      unrivalled: `
        select * from ${source} where after_changes is null
          or after_changes = (select count(*) from invoice_status_changes where document_id = about_document and index = about_index)`,
    },
  };
}

const CHECKS = [
  { step: 'by_valid_keys', part: byValidKeys, isNeeded: ({ isKeyRemembered }: Submission) => isKeyRemembered === true },
  { step: 'unrivalled', part: unrivalled, isNeeded: ({ afterChanges }: Submission) => afterChanges !== undefined },
];

/** Decides which submissions of the step `source` are stored. Its step `fresh` has those, and every feature reads it. */
function admission(source: string): Part<Submission> {
  return {
    inputs: {
      id: { type: 'text', of: ({ id }) => id },
      to_peer: { type: 'text', of: ({ route }) => route.peerId },
      idempotency_key: { type: 'text', of: ({ idempotencyKey }) => idempotencyKey },
    },
    steps: {
      routed: `
      select input.*, peer.*, date_trunc('milliseconds', statement_timestamp()) as at from ${source} as input
      cross join lateral (select tenant_id, ${PEER_AS_RECORD} from peers where id = input.to_peer limit 1) as peer
      cross join lateral (select from companies where id = peer.company_id and retired_at is null limit 1) as active
      order by rank`,
      first_uses: `
      insert into idempotency_keys (company_id, key, tenant_id, document_id)
      select company_id, idempotency_key, tenant_id, id from routed where idempotency_key is not null
      on conflict do nothing returning document_id`,
      fresh: `
      select *, nextval('positions') as position from routed
      where idempotency_key is null or id collate "C" in (select document_id from first_uses)`,
    },
    outputs: { stored_ids: 'array(select id from fresh)', at: '(select min(at) from fresh)' },
  };
}

const EXPIRES_AT = 'at + make_interval(secs => ttl_seconds)';

const PLACE_IN_LANE: DocumentPart<Submission> = {
  inputs: { ttl_seconds: { type: 'int', of: ({ ttlSeconds }) => ttlSeconds } },
  columns: { status: "'queued'", lane_position: 'position', ttl_seconds: 'ttl_seconds', expires_at: EXPIRES_AT },
  steps: {
    queued: `
      insert into outbox (lane_id, position, tenant_id, document_id, size, expires_at)
      select peer_id, position, tenant_id, id, size, ${EXPIRES_AT} from fresh`,
  },
};

const REPLY: DocumentPart<Submission> = {
  inputs: { reply_to: { type: 'text', of: ({ replyTo }) => replyTo } },
  columns: { reply_to: 'reply_to' },
};

const SENT_BY: DocumentPart<Submission> = {
  inputs: {
    sent_by: { type: 'text', of: ({ sentBy }) => sentBy.id },
    reference: { type: 'text', of: ({ reference }) => reference },
  },
  columns: { sent_by: 'sent_by', reference: 'reference', idempotency_key: 'idempotency_key' },
};

export const WHY_NO_INVOICE: DocumentPart<{ findings: Findings }> = {
  inputs: { no_invoice_reason: { type: 'jsonb', of: ({ findings }) => storedReason(findings.reason) } },
  columns: { no_invoice_reason: 'no_invoice_reason' },
};
