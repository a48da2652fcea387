// The rows that move with a company, besides its own and its peers'. A new kind needs an entry in `KINDS`, and the
// schema of its line in gateway/routes/moving.ts.
import { newId } from '../base/ids.js';
import { LIMITS } from '../base/limits.js';
import { Problem } from '../base/problem.js';
import { readEmail } from '../base/read-email.js';
import { readMovedIdentity, writeMovedIdentity, type MovedAs2Identity } from '../peers/as2/moving.js';
import { readDeviceId } from '../peers/peers.js';
import { addToLedger } from '../queue/ledger/sums.js';
import type { Company } from '../store/generated/client.js';
import { records } from '../store/records.js';
import { statement } from '../store/statements.js';
import type { Store } from '../store/store.js';

export const ROWS_PER_PAGE = 5000;

export interface MovedKind<Row> {
  /** Each has a `company_id`, by which a failed import is undone. */
  tables: string[];
  /** Up to `ROWS_PER_PAGE` rows that follow `last`. Secrets are opened, since the whole file is sealed. */
  read(store: Store, companyId: string, last: Row | undefined): Promise<Row[]>;
  /** Anyone can make a file, so the rows have passed only their schema. */
  write(store: Store, company: Company, rows: Row[]): Promise<void>;
}

interface ReceivedKey {
  /** The key's namespace, which on zcatp2p is the sender's Device ID, and on AS2 has the sender's AS2 id. */
  senderDeviceId: string;
  senderDocumentId: string;
  sha256: string;
  size: number;
  storedAt: string;
  /** In hexadecimal. See `KeptOrigin`. */
  keyTag?: string | null;
}

/** The documents stay at the former deployment, so these keys arrive with an empty `document_id`. */
const RECEIVED_KEYS: MovedKind<ReceivedKey> = {
  tables: ['duplicate_keys', 'ledger_sums'],

  read: ({ reportSql: sql }, companyId, last) => sql<ReceivedKey[]>`
    select namespace as sender_device_id, key as sender_document_id, sha256, size, stored_at, encode(key_tag, 'hex') as key_tag
    from duplicate_keys
    where company_id = ${companyId}
      and (key, company_id, namespace) > (${last?.senderDocumentId ?? ''}, ${companyId}, ${last?.senderDeviceId ?? ''})
    order by key, namespace limit ${ROWS_PER_PAGE}`,

  async write({ sql }, { id, tenantId }, keys) {
    const kept = sql`
      insert into duplicate_keys (key, company_id, namespace, tenant_id, document_id, sha256, size, stored_at, key_tag)
      select "senderDocumentId", ${id}, "senderDeviceId", ${tenantId}, '', sha256, size, "storedAt", decode("keyTag", 'hex')
      from ${records(sql, keys)} as received (
        "senderDocumentId" text, "senderDeviceId" text, sha256 text, size int, "storedAt" timestamptz, "keyTag" text
      )
      on conflict do nothing returning *`;

    // Only a Device ID has no colon. The company is still dormant, so nothing else writes its sums.
    const entries = "select tenant_id, company_id, namespace, key, sha256 from kept where namespace not like '%:%'";

    await statement(sql, [], [{ steps: { kept } }, addToLedger('inbound', entries)]);
  },
};

interface SentKey {
  /** In base64, because a header's bytes need not be printable. */
  key: string;
  documentId: string;
}

const SENT_KEYS: MovedKind<SentKey> = {
  tables: ['idempotency_keys'],

  async read({ reportSql: sql }, companyId, last) {
    const rows = await sql<SentKey[]>`
      select key, document_id from idempotency_keys where company_id = ${companyId} and key > ${last ? keyOf(last) : ''}
      order by key limit ${ROWS_PER_PAGE}`;

    return rows.map(({ key, documentId }) => ({ key: Buffer.from(key, 'latin1').toString('base64'), documentId }));
  },

  async write({ sql }, { id, tenantId }, rows) {
    const keys = rows.map((row) => ({ ...row, key: keyOf(row) }));

    await sql`
      insert into idempotency_keys (company_id, key, tenant_id, document_id)
      select ${id}, key, ${tenantId}, "documentId" from ${records(sql, keys)} as sent (key text, "documentId" text)
      on conflict do nothing`;
  },
};

function keyOf({ key }: SentKey): string {
  const text = Buffer.from(key, 'base64').toString('latin1');
  if (text.length <= LIMITS.idempotencyKeyLength && !text.includes('\0')) return text;

  throw new Problem('invalid_identity', 'The file has an idempotency key that no request can have had.');
}

interface KnownSeller {
  key: string;
  name: string | null;
  accounts: string[];
}

/** Without them, whoever first sent an invoice to the new firm would set a seller's accounts. */
const SELLERS: MovedKind<KnownSeller> = {
  tables: ['sellers'],

  read: ({ reportSql: sql }, companyId, last) => sql<KnownSeller[]>`
    select key, name, (accounts || confirmed_accounts)[:${LIMITS.movedAccounts}] as accounts from sellers
    where company_id = ${companyId} and key > ${last?.key ?? ''} order by key limit ${ROWS_PER_PAGE}`,

  async write({ sql }, { id, tenantId }, sellers) {
    await sql`
      insert into sellers (company_id, key, tenant_id, name, position, accounts)
      select ${id}, key, ${tenantId}, name, 0, accounts
      from ${records(sql, sellers)} as seller (key text, name text, accounts text[])
      on conflict do nothing`;
  },
};

interface MailSender {
  address: string;
  decision: string;
}

/** The addresses that users have approved or blocked. */
const MAIL_SENDERS: MovedKind<MailSender> = {
  tables: ['mail_senders'],

  read: ({ reportSql: sql }, companyId, last) => sql<MailSender[]>`
    select address, decision from mail_senders
    where company_id = ${companyId} and address > ${last?.address ?? ''} order by address limit ${ROWS_PER_PAGE}`,

  async write({ sql }, { id, tenantId }, rows) {
    const senders = rows.map(({ address, decision }) => ({
      id: newId('snd'),
      address: readEmail('mailSender.address', address),
      decision,
    }));

    await sql`
      insert into mail_senders (id, tenant_id, company_id, address, decision)
      select id, ${tenantId}, ${id}, address, decision
      from ${records(sql, senders)} as sender (id text, address text, decision text)
      on conflict do nothing`;
  },
};

/** Without them, an introducer would add again the peers that users have deleted. */
const IGNORED_DEVICES: MovedKind<{ deviceId: string }> = {
  tables: ['pending_peers'],

  read: ({ reportSql: sql }, companyId, last) => sql`
    select device_id from pending_peers where company_id = ${companyId} and ignored and device_id > ${last?.deviceId ?? ''}
    order by device_id limit ${ROWS_PER_PAGE}`,

  async write({ prisma }, { id: companyId, tenantId }, rows) {
    const ofCompany = { tenantId, companyId, ignored: true };
    const data = rows.map(({ deviceId }) => ({ id: newId('pend'), deviceId: readDeviceId(deviceId), ...ofCompany }));

    await prisma.pendingPeer.createMany({ data: data.slice(0, LIMITS.ignoredPeersPerCompany), skipDuplicates: true });
  },
};

/** Each year's last reception number, so that the new firm's book goes on from it. */
const RECEPTIONS: MovedKind<{ year: number; number: number }> = {
  tables: ['receptions'],

  read: ({ reportSql: sql }, companyId, last) => sql`
    select year, max(number) as number from receptions where company_id = ${companyId} and year > ${last?.year ?? 0}
    group by year order by year limit ${ROWS_PER_PAGE}`,

  async write({ prisma }, { id: companyId, tenantId }, rows) {
    const data = rows.map((row) => ({ ...row, companyId, tenantId, documentId: '', index: 0 }));

    await prisma.reception.createMany({ data, skipDuplicates: true });
  },
};

const BOOK_SETTINGS: MovedKind<object> = {
  tables: [],

  async read({ reportSql: sql }, companyId, last) {
    const rows = await sql<{ bookSettings: object }[]>`
      select book_settings from companies where id = ${companyId} and book_settings <> '{}' and ${last === undefined}`;

    return rows.map(({ bookSettings }) => bookSettings);
  },

  async write({ prisma }, { id }, [bookSettings]) {
    if (bookSettings) await prisma.company.update({ where: { id }, data: { bookSettings } });
  },
};

const AS2_IDENTITY: MovedKind<MovedAs2Identity> = {
  tables: ['as2_identities', 'as2_keys'],
  read: readMovedIdentity,
  write: writeMovedIdentity,
};

const KINDS = {
  as2: AS2_IDENTITY,
  received: RECEIVED_KEYS,
  sent: SENT_KEYS,
  seller: SELLERS,
  mailSender: MAIL_SENDERS,
  ignored: IGNORED_DEVICES,
  reception: RECEPTIONS,
  bookSettings: BOOK_SETTINGS,
};

export type MovedName = keyof typeof KINDS;

/** Each kind, with the name that its lines have in the file. */
export const MOVED_ROWS = Object.entries(KINDS) as [MovedName, MovedKind<object>][];
