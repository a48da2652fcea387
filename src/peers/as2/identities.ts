// A company's AS2 identity: its id, the token in its URL, and its certificates with their keys.
import { randomBytes } from 'node:crypto';
import type { AuditRecord } from '../../accounts/audit-record.js';
import { getCompany } from '../../accounts/companies.js';
import {
  exportIdentity,
  generateIdentity,
  importIdentity,
  type As2Identity,
  type NewIdentity,
} from '../../as2/index.js';
import { newId } from '../../base/ids.js';
import { found, Problem, requireRoom } from '../../base/problem.js';
import type { As2Key, Prisma } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import { certificateProblem } from './certificates.js';
import { readAs2Id } from './settings.js';

/** The one in use, and the one before or after it in a rollover. */
export const KEYS_PER_COMPANY = 2;

export interface CompanyRef {
  tenantId: string;
  companyId: string;
}

export interface StoredIdentity {
  as2Id: string;
  urlToken: string;
  createdAt: Date;
  /** Oldest first. Exactly one signs, and all decrypt. */
  keys: As2Key[];
}

/** A file to import, or else how to make a certificate. */
export interface KeyFields extends Omit<NewIdentity, 'commonName'> {
  /** PEM with the key and the certificate, or PKCS#12 in base64. */
  file?: string;
  password?: string;
}

export async function getAs2Identity(store: Store, ref: CompanyRef): Promise<StoredIdentity> {
  await getCompany(store, ref.tenantId, ref.companyId);

  return readIdentity(store.prisma, ref);
}

/** The first time, this makes the URL and a certificate. Later it changes only the id. */
export async function setAs2Identity(
  store: Store,
  ref: CompanyRef,
  id: string,
  audit: AuditRecord,
): Promise<StoredIdentity> {
  const as2Id = readAs2Id('id', id);
  await getCompany(store, ref.tenantId, ref.companyId);

  // Making a key is slow, so it is done before the commit, unless the last was deleted in between.
  const makeKey = (): Promise<As2Identity> => generateIdentity({ commonName: as2Id });
  const made = (await store.prisma.as2Key.count({ where: ref })) === 0 ? await makeKey() : undefined;

  return change(ref, audit, async (transaction) => {
    await transaction.as2Identity.upsert({
      where: { companyId: ref.companyId },
      create: { ...ref, as2Id, urlToken: newUrlToken() },
      update: { as2Id },
    });

    if ((await transaction.as2Key.count({ where: ref })) === 0) {
      await transaction.as2Key.create({ data: keyRow(store, ref, made ?? (await makeKey()), true) });
    }

    return readIdentity(transaction, ref);
  });
}

/** The keys are gone for good. The company's AS2 peers stay, and their documents wait. */
export async function deleteAs2Identity(ref: CompanyRef, audit: AuditRecord): Promise<void> {
  await change(ref, audit, async (transaction) => {
    await readIdentity(transaction, ref);
    await transaction.as2Identity.deleteMany({ where: ref });
    await transaction.as2Key.deleteMany({ where: ref });
  });
}

export function rotateAs2Url(ref: CompanyRef, audit: AuditRecord): Promise<StoredIdentity> {
  return change(ref, audit, async (transaction) => {
    await transaction.as2Identity.updateMany({ where: ref, data: { urlToken: newUrlToken() } });

    return readIdentity(transaction, ref);
  });
}

/** The new key decrypts at once, and signs only when it is chosen to. */
export async function addAs2Key(store: Store, ref: CompanyRef, fields: KeyFields, audit: AuditRecord): Promise<As2Key> {
  const { name } = await getCompany(store, ref.tenantId, ref.companyId);
  const { as2Id, keys } = await readIdentity(store.prisma, ref);
  requireRoomForKey(keys);

  const row = keyRow(store, ref, await keyOf(as2Id, fields), false);
  audit.creates({ type: 'as2_certificate', id: row.id, name });

  return change(ref, audit, async (transaction) => {
    const { keys: present } = await readIdentity(transaction, ref);
    requireRoomForKey(present);

    if (present.some(({ certificatePem }) => certificatePem === row.certificatePem)) {
      throw new Problem('certificate_exists', 'The company has this certificate already.');
    }

    return transaction.as2Key.create({ data: row });
  });
}

export function signWithAs2Key(ref: CompanyRef, id: string, audit: AuditRecord): Promise<StoredIdentity> {
  return change(ref, audit, async (transaction) => {
    found(await transaction.as2Key.findFirst({ where: { ...ref, id } }), 'certificate');
    await transaction.as2Key.updateMany({ where: ref, data: { signs: false } });
    await transaction.as2Key.update({ where: { id }, data: { signs: true } });

    return readIdentity(transaction, ref);
  });
}

export async function deleteAs2Key(ref: CompanyRef, id: string, audit: AuditRecord): Promise<void> {
  await change(ref, audit, async (transaction) => {
    const { signs } = found(await transaction.as2Key.findFirst({ where: { ...ref, id } }), 'certificate');
    if (signs)
      throw new Problem('certificate_signs', 'This certificate is the one that signs. Have another sign first.');

    await transaction.as2Key.delete({ where: { id } });
  });
}

export function keyRow({ vault }: Store, ref: CompanyRef, key: As2Identity, signs: boolean): Omit<As2Key, 'createdAt'> {
  const id = newId('cert');
  const { pem: certificatePem, notAfter: expiresAt } = key.certificate;

  return { id, ...ref, certificatePem, expiresAt, signs, sealedPrivateKey: vault.seal(id, exportIdentity(key)) };
}

export function openAs2Key(
  { vault }: Store,
  { id, sealedPrivateKey }: { id: string; sealedPrivateKey: Uint8Array },
): Promise<As2Identity> {
  return importIdentity(vault.open(id, sealedPrivateKey));
}

/** 128 bits, as hex, which survives being typed into another program. */
export function newUrlToken(): string {
  return randomBytes(16).toString('hex');
}

async function keyOf(commonName: string, { file, password, ...options }: KeyFields): Promise<As2Identity> {
  if (file === undefined) return generateIdentity({ commonName, ...options });

  return importIdentity(file, password).catch((error: unknown) => {
    throw certificateProblem('file', error);
  });
}

function requireRoomForKey(keys: As2Key[]): void {
  requireRoom(keys.length, KEYS_PER_COMPANY, 'AS2 certificates for one company');
}

async function readIdentity(prisma: Prisma.TransactionClient, ref: CompanyRef): Promise<StoredIdentity> {
  const identity = await prisma.as2Identity.findFirst({ where: ref });
  const keys = await prisma.as2Key.findMany({ where: ref, orderBy: { id: 'asc' } });
  if (identity && keys.length > 0) return { ...identity, keys };

  throw new Problem('not_found', `This company has no AS2 identity. PUT /v1/companies/${ref.companyId}/as2 makes one.`);
}

/** The company's row lock makes another change, or its retiring, wait for this commit. */
function change<Result>(
  { tenantId, companyId }: CompanyRef,
  audit: AuditRecord,
  work: (transaction: Prisma.TransactionClient) => Promise<Result>,
): Promise<Result> {
  return audit.commit(async (transaction) => {
    const active = await transaction.$queryRaw<object[]>`
      select id from companies where id = ${companyId} and tenant_id = ${tenantId} and retired_at is null for no key update`;
    found(active.at(0), 'company');

    return work(transaction);
  });
}
