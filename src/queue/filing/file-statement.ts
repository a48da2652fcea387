import { statement, type Part } from '../../store/statements.js';
import type { Fragment, Queryable } from '../../store/store.js';
import { storeBodies } from '../documents/bodies.js';
import { FILE_FACTS, insertDocuments, type DocumentPart } from '../documents/document-parts.js';
import { identityOf, storedReason, storeInvoices } from '../documents/invoice-rows.js';
import type { Provenance, SenderProof } from '../documents/provenance.js';
import { searchTermsOf, storeSearchTerms } from '../documents/search-rows.js';
import { tallyNew } from '../documents/tallies.js';
import { documentEvents, raiseEvents, type Raised } from '../events/raise.js';
import type { StagedFile } from './staged-file.js';

/** How a file has reached a company. */
export interface Origin {
  channel: 'upload' | 'email';
  proof: SenderProof;
  /** The id of the API key, the user or the guest link that uploaded it. */
  uploadedBy?: string;
  mail?: { id: string; from: string | null };
  /** The peer whose address a mail came from. */
  peerId?: string;
}

export interface Placed extends StagedFile {
  companyId: string;
  origin: Origin;
  provenance: Provenance;
  isIssued: boolean;
}

export interface FilingResult extends Raised {
  /** Null if the company has been retired. */
  documentId: string | null;
}

/** Stores one file, unless the company has its bytes. The company's lock for that direction and the event lock must be held. */
export function fileStatement(sql: Queryable, file: Placed): Fragment<FilingResult> {
  const { companyId, filename, findings, provenance, isIssued } = file;

  const features: DocumentPart<Placed>[] = [
    FILE_FACTS,
    ORIGIN,
    MAILED_BEFORE_A_RESTORE,
    storeBodies(sql, [file.body]),
    storeInvoices('fresh', [{ findings, received: isIssued ? undefined : { ...provenance, companyId } }]),
    storeSearchTerms('fresh', [searchTermsOf({ filename }, findings.invoices)]),
    tallyNew({ bytes: 'size', [isIssued ? 'filed' : 'received']: '1' }),
    raiseEvents(
      sql,
      documentEvents(isIssued ? 'document.filed' : 'document.received', 'fresh'),
      sql`(select content_type from fresh)`,
    ),
  ];

  return statement(sql, [file], [admission(sql, file), insertDocuments(sql, features), ...features]);
}

/**
 * In SQL: the id of the company's document with these bytes. What zcatp2p has carried has no index by its hash, which
 * would slow every POST, so it is found through its invoice.
 */
export function sameBytes(sql: Queryable, companyId: string, { body, findings }: StagedFile): Fragment {
  const identity = findings.invoices[0] ? identityOf(findings.invoices[0]) : null;

  return sql`(
    select id from (
      select id, status, position from (
        select * from documents where company_id = ${companyId} and sha256 = ${body.sha256} and channel <> 'zcatp2p' offset 0
      ) as by_hash
      union all
      select id, status, position
      from (select document_id from invoices where company_id = ${companyId} and identity = ${identity} offset 0) as invoice
      cross join lateral (select * from documents where id = document_id offset 0) as document
      where sha256 = ${body.sha256}
    ) as same
    where status <> 'cancelled' order by position limit 1
  )`;
}

/** Its step `fresh` has the file if it is to be stored, and every feature reads it. */
function admission(sql: Queryable, file: Placed): Part<Placed> {
  return {
    inputs: {
      id: { type: 'text', of: ({ id }) => id },
      tenant_id: { type: 'text', of: ({ tenantId }) => tenantId },
      company_id: { type: 'text', of: ({ companyId }) => companyId },
    },
    steps: {
      earlier: sql`select ${sameBytes(sql, file.companyId, file)} as id`,
      fresh: `
        select *, '' as peer_device_id, false as test, date_trunc('milliseconds', statement_timestamp()) as at,
          nextval('positions') as position
        from input
        where (select id from earlier) is null and (select retired_at is null from companies where id = input.company_id)`,
    },
    outputs: { document_id: 'coalesce((select id from fresh), (select id from earlier))' },
  };
}

const ORIGIN: DocumentPart<Placed> = {
  inputs: {
    status: { type: 'text', of: ({ isIssued }) => (isIssued ? 'filed' : 'received') },
    channel: { type: 'text', of: ({ origin }) => origin.channel },
    proof: { type: 'text', of: ({ origin }) => origin.proof },
    peer_id: { type: 'text', of: ({ origin }) => origin.peerId ?? '' },
    peer_address: { type: 'text', of: ({ origin }) => origin.mail?.from },
    mail_id: { type: 'text', of: ({ origin }) => origin.mail?.id },
    sent_by: { type: 'text', of: ({ origin }) => origin.uploadedBy },
    no_invoice_reason: { type: 'jsonb', of: ({ findings }) => storedReason(findings.reason) },
  },
  columns: {
    status: 'status',
    proof: 'proof',
    mail_id: 'mail_id',
    sent_by: 'sent_by',
    no_invoice_reason: 'no_invoice_reason',
  },
};

/**
 * A restore undoes what was taken from a mailbox since its backup, and the mailbox is then read again. Nothing tells what
 * had been filed, and perhaps paid. So every file is marked whose mail was there before the restore, unless both the mail
 * is older than the backup and its mailbox was added since.
 */
const MAILED_BEFORE_A_RESTORE: DocumentPart<Placed> = {
  columns: {
    recovered_at: `(
      select fresh.at from mails cross join restores
      where mails.id = fresh.mail_id and fresh.status = 'received' and arrived_at < restored_at
        and (arrived_at > taken_at or (select created_at < taken_at from mailboxes where id = mails.mailbox_id))
      limit 1
    )`,
  },
};
