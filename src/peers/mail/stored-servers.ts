// The mail servers that tenants set up: one for the whole tenant, and one for each company.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { emailAddressOf } from '../../base/email-address.js';
import { newId } from '../../base/ids.js';
import { invalidField, notFound } from '../../base/problem.js';
import type { AddressGuard } from '../../p2p/transport/guarded-lookup.js';
import type { MailServer, Prisma } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import { connectionColumns, type ConnectionFields } from './connection.js';

/** With no company, the tenant itself. */
export interface ServerHolder {
  tenantId: string;
  companyId: string | null;
}

export function findStoredServer({ prisma }: Store, holder: ServerHolder): Promise<MailServer | null> {
  return prisma.mailServer.findFirst({ where: keyOf(holder) });
}

/** Sets the server up, or changes the fields that are given. */
export async function saveServer(
  store: Store,
  guard: AddressGuard,
  holder: ServerHolder,
  { fromAddress: given, ...fields }: ConnectionFields & { fromAddress?: string },
  audit: AuditRecord,
): Promise<void> {
  const before = await findStoredServer(store, holder);
  const id = before?.id ?? newId('msv');
  const fromAddress = checkedAddress('fromAddress', given ?? before?.fromAddress);
  const data = { id, fromAddress, ...(await connectionColumns(store.vault, guard, before ?? { id }, fields)) };

  await audit.commit(async (transaction) => {
    await lockActiveHolder(transaction, holder);

    // The id is replaced too, since secrets are sealed under it and another request may have made the row meanwhile.
    await transaction.mailServer.upsert({
      where: { tenantId_companyId: keyOf(holder) },
      create: { ...keyOf(holder), ...data },
      update: data,
    });
  });
}

export async function deleteServer(holder: ServerHolder, audit: AuditRecord): Promise<void> {
  await audit.commit((transaction) => transaction.mailServer.deleteMany({ where: keyOf(holder) }));
}

export function checkedAddress(field: string, text: string | undefined): string {
  if (text === undefined) throw invalidField({ field, rule: 'required' }, `"${field}" is required.`);

  const address = emailAddressOf(text);
  if (address === undefined) throw invalidField({ field, rule: 'malformed' }, `"${field}" must be one e-mail address.`);

  return address;
}

/** Retiring a company and deleting a tenant remove their servers, and no secret may be stored after that. */
async function lockActiveHolder(
  transaction: Prisma.TransactionClient,
  { tenantId, companyId }: ServerHolder,
): Promise<void> {
  const count = await (companyId === null
    ? transaction.$executeRaw`select from tenants where id = ${tenantId} and deleted_at is null for share`
    : transaction.$executeRaw`select from companies where id = ${companyId} and retired_at is null for share`);

  if (count === 0) throw notFound(companyId === null ? 'tenant' : 'company');
}

function keyOf({ tenantId, companyId }: ServerHolder): { tenantId: string; companyId: string } {
  return { tenantId, companyId: companyId ?? '' };
}
