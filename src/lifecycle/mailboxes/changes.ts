import type { AuditRecord } from '../../accounts/audit-record.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { found, invalidField, requireRoom } from '../../base/problem.js';
import { readEmail } from '../../base/read-email.js';
import { isPrintable } from '../../base/text.js';
import type { AddressGuard } from '../../p2p/transport/guarded-lookup.js';
import {
  connectionColumns,
  shownConnection,
  type ConnectionColumns,
  type ConnectionFields,
} from '../../peers/mail/connection.js';
import type { QueueContext } from '../../queue/context.js';
import { freshLane } from '../../queue/lanes/peer-lanes.js';
import { startAgain } from '../../queue/mailboxes/mailbox-lanes.js';
import { Prisma, type Mailbox } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';

/** A time that has passed by every clock. */
const AT_ONCE = new Date(0);

export interface MailboxFields extends ConnectionFields {
  address?: string;
  folder?: string;
  authservId?: string | null;
  since?: string;
  paused?: boolean;
}

export interface MailboxChange {
  queue: QueueContext;
  guard: AddressGuard;
  audit: AuditRecord;
}

type Owner = Pick<Mailbox, 'tenantId' | 'companyId'>;

export async function getMailbox({ prisma }: Store, tenantId: string, id: string): Promise<Mailbox> {
  return found(await prisma.mailbox.findFirst({ where: { tenantId, id } }), 'mailbox');
}

/** Returns its id. */
export async function addMailbox(
  { queue, guard, audit }: MailboxChange,
  owner: Owner,
  fields: MailboxFields & { address: string },
): Promise<string> {
  const { store } = queue;
  const { tenantId, companyId } = owner;
  const id = newId('mbx');

  const { address = '', folder = 'INBOX', since = store.now(), authservId } = ownColumns(store, fields);
  const connection = await connectionColumns(store.vault, guard, { id }, { username: address, ...fields });
  const row = { id, ...owner, address, folder, since, authservId, ...withLogin(connection) };

  audit.creates({ type: 'mailbox', id, name: address });

  await audit.commit(async (transaction) => {
    // The row lock makes a retiring of the company, or a twin of this mailbox, wait for this commit.
    const locked = await (companyId === null
      ? transaction.$queryRaw<
          object[]
        >`select id from tenants where id = ${tenantId} and deleted_at is null for no key update`
      : transaction.$queryRaw<object[]>`
          select id from companies where id = ${companyId} and tenant_id = ${tenantId} and retired_at is null for no key update`);
    found(locked.at(0), 'company');

    const siblings = await transaction.mailbox.findMany({ where: owner });
    requireRoom(siblings.length, LIMITS.mailboxesPerCompany, 'mailboxes for one company, or for the firm');
    requireRoom(await transaction.mailbox.count({ where: { tenantId } }), LIMITS.mailboxesPerTenant, 'mailboxes');

    if (siblings.some((other) => sourceOf(other) === sourceOf(row))) {
      throw invalidField({ field: 'folder', rule: 'not_allowed' }, 'This folder of this account is read already.');
    }

    await transaction.lane.create({
      data: { id, tenantId, kind: 'mailbox', ...freshLane({ paused: fields.paused ?? false }, AT_ONCE) },
    });
    await transaction.mailbox.create({ data: row });
  });

  queue.jobs.scheduleLane(id);

  return id;
}

/** Every change makes it connect again at once. With another account, folder or start, it reads from that start again. */
export async function changeMailbox(
  { queue, guard, audit }: MailboxChange,
  before: Mailbox,
  fields: MailboxFields,
): Promise<void> {
  const { store } = queue;
  const { id } = before;

  const own = ownColumns(store, fields);
  const connection = withLogin(await connectionColumns(store.vault, guard, before, fields));
  const isOtherSource = sourceOf({ ...connection, folder: own.folder ?? before.folder }) !== sourceOf(before);
  const startsAgain = isOtherSource || (own.since !== undefined && own.since.getTime() !== before.since.getTime());

  const lane = await audit.commit(async (transaction) => {
    // The lane comes first, as for the worker that moves the cursor.
    const [locked] = await transaction.lane.updateManyAndReturn({ where: { id }, data: { epoch: { increment: 1 } } });
    const paused = fields.paused ?? found(locked, 'mailbox').paused;

    // A change that brings no secrets has kept the connection, and must not write back one that is outdated by now.
    const data = { ...own, ...('sealedCredentials' in connection && connection) };
    await transaction.mailbox.updateMany({
      where: { id },
      data: { ...data, ...(startsAgain && { uidValidity: null }), ...(isOtherSource && { status: Prisma.DbNull }) },
    });

    return transaction.lane.update({ where: { id }, data: { owner: null, ...freshLane({ paused }, AT_ONCE) } });
  });

  startAgain(queue, { laneId: id, epoch: lane.epoch });
}

/** Its mails, and what waits of them, stay. */
export async function removeMailbox({ signals }: QueueContext, { id }: Mailbox, audit: AuditRecord): Promise<void> {
  const epoch = await audit.commit(async (transaction) => {
    const [lane] = await transaction.$queryRaw<{ epoch: number }[]>`delete from lanes where id = ${id} returning epoch`;
    await transaction.mailbox.deleteMany({ where: { id } });

    return found(lane, 'mailbox').epoch;
  });

  signals.revoke(id, epoch + 1);
}

function ownColumns(
  store: Store,
  { address, folder, authservId, since }: MailboxFields,
): Partial<Pick<Mailbox, 'address' | 'folder' | 'authservId' | 'since'>> {
  if (folder !== undefined && !isPrintable(folder)) {
    throw invalidField({ field: 'folder', rule: 'unprintable' }, '"folder" has a control character.');
  }

  if (since !== undefined && !(Date.parse(since) <= store.now().getTime())) {
    throw invalidField({ field: 'since', rule: 'not_allowed' }, '"since" cannot be in the future.');
  }

  return {
    address: address === undefined ? undefined : readEmail('address', address),
    folder,
    authservId: authservId && authservId.toLowerCase(),
    since: since === undefined ? undefined : new Date(Math.max(0, Date.parse(since))),
  };
}

function withLogin(columns: ConnectionColumns): ConnectionColumns {
  if (columns.connection.login !== 'none') return columns;

  throw invalidField({ field: 'password', rule: 'required' }, 'Give "password", or the fields for OAuth.');
}

function sourceOf(mailbox: { connection: unknown; folder: string }): string {
  const { host, username } = shownConnection(mailbox);

  return JSON.stringify([host, username?.toLowerCase(), mailbox.folder]);
}
