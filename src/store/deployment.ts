import { newId } from '../base/ids.js';
import { StartupError } from '../base/startup-error.js';
import type { Prisma } from './generated/client.js';
import type { Fragment, Queryable, Store } from './store.js';

const CHECK_TEXT = 'valija';

/**
 * Returns the deployment's id. The first process stores a known text sealed with the master key. Later processes must
 * be able to open it, which catches a wrong key at start-up.
 */
export async function joinDeployment({ prisma, vault }: Store): Promise<string> {
  const id = newId('dep');
  await prisma.deployment.createMany({
    data: { id, masterKeyCheck: vault.seal(id, CHECK_TEXT) },
    skipDuplicates: true,
  });

  const deployment = await prisma.deployment.findFirstOrThrow();

  try {
    vault.open(deployment.id, deployment.masterKeyCheck);
  } catch (error) {
    throw new StartupError(
      'VALIJA_MASTER_KEY is not the key that this database was set up with. Give the original key: without it the ' +
        "companies' private keys cannot be opened. A generated one is in the file master-key of the first data directory.",
      { cause: error },
    );
  }

  return deployment.id;
}

/** For workers, which put these URLs into webhook calls and mails. `partnerUrl` is empty unless the operator has set one. */
export async function recordUrls({ prisma }: Store, urls: { publicUrl: string; partnerUrl: string }): Promise<void> {
  await prisma.deployment.updateMany({ data: urls });
}

export async function isSendingPaused({ prisma }: Store): Promise<boolean> {
  return (await prisma.deployment.findFirstOrThrow()).sendingPaused;
}

/** Workers are not notified: they see the change at their next claim or sweep. */
export async function setSendingPaused(transaction: Prisma.TransactionClient, sendingPaused: boolean): Promise<void> {
  await transaction.deployment.updateMany({ data: { sendingPaused } });
}

/** In SQL: whether the operator has paused all sending. */
export function sendingIsPaused(sql: Queryable): Fragment {
  return sql`(select sending_paused from deployment where singleton)`;
}
