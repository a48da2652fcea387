// What of AS2 moves with a company to another deployment. The URL does not: the importing gateway makes its own.
import { exportIdentity, importIdentity } from '../../as2/index.js';
import { Problem } from '../../base/problem.js';
import type { Company, Peer } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import { certificateProblem } from './certificates.js';
import { keyRow, newUrlToken, openAs2Key } from './identities.js';
import { as2SettingsOf, readAs2Id, type As2Fields } from './settings.js';

export interface MovedAs2Identity {
  id: string;
  /** Oldest first. `file` has the private key, the certificate and its chain, as PEM. */
  keys: { file: string; signs: boolean }[];
}

/** A list of one, or of none if AS2 is off. */
export async function readMovedIdentity(store: Store, companyId: string): Promise<MovedAs2Identity[]> {
  const identity = await store.prisma.as2Identity.findUnique({ where: { companyId } });
  if (!identity) return [];

  const rows = await store.prisma.as2Key.findMany({ where: { companyId }, orderBy: { id: 'asc' } });
  const keys = rows.map(async (row) => ({ file: exportIdentity(await openAs2Key(store, row)), signs: row.signs }));

  return [{ id: identity.as2Id, keys: await Promise.all(keys) }];
}

export async function writeMovedIdentity(store: Store, company: Company, moved: MovedAs2Identity[]): Promise<void> {
  const { prisma } = store;
  const ref = { tenantId: company.tenantId, companyId: company.id };

  for (const { id, keys } of moved) {
    if (keys.filter(({ signs }) => signs).length !== 1 || (await prisma.as2Identity.count({ where: ref })) > 0)
      throw new Problem('invalid_identity', 'The file may have one AS2 identity, with exactly one key that signs.');

    await prisma.as2Identity.create({ data: { ...ref, as2Id: readAs2Id('as2.id', id), urlToken: newUrlToken() } });

    for (const { file, signs } of keys) {
      const key = await importIdentity(file).catch((error: unknown) => {
        throw certificateProblem('as2.keys', error);
      });

      await prisma.as2Key.create({ data: keyRow(store, ref, key, signs) });
    }
  }
}

/** A peer's AS2 settings as the request that would set them. Undefined on any other channel. */
export function movedAs2Fields({ vault }: Store, peer: Peer): As2Fields | undefined {
  const settings = as2SettingsOf(peer);
  if (!settings || peer.as2Id === null) return undefined;

  const { certificates, ...options } = settings;
  const [certificate, nextCertificate] = certificates.map(({ pem }) => pem);
  const password = peer.sealedAs2Password && vault.open(peer.id, peer.sealedAs2Password).toString();

  return { ...options, id: peer.as2Id, certificate, nextCertificate, password };
}
