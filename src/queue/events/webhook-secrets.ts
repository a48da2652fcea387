import { randomBytes } from 'node:crypto';
import { LIMITS } from '../../base/limits.js';
import type { Webhook } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';

const SECRET_BYTES = 32;
const PREVIOUS_SECRET_MS = 24 * 60 * 60 * 1000;

export interface PreviousSecret {
  bytes: Buffer;
  expiresAt: Date;
}

export function newSecret({ vault }: Store, id: string): Pick<Webhook, 'sealedSecret'> & { secret: string } {
  const bytes = randomBytes(SECRET_BYTES);

  return { secret: `whsec_${bytes.toString('base64')}`, sealedSecret: vault.seal(id, bytes) };
}

/** Those that still sign, newest first. */
export function previousSecretsOf(store: Store, webhook: Webhook): PreviousSecret[] {
  const { id, sealedPreviousSecret, previousSecretsExpireAt } = webhook;
  if (!sealedPreviousSecret) return [];

  const all = store.vault.open(id, sealedPreviousSecret);

  return previousSecretsExpireAt
    .map((expiresAt, index) => ({ expiresAt, bytes: all.subarray(index * SECRET_BYTES, (index + 1) * SECRET_BYTES) }))
    .filter(({ expiresAt }) => expiresAt > store.now());
}

/** The columns in which an endpoint's present secret has become a previous one. */
export function retireSecret(
  store: Store,
  webhook: Webhook,
): Pick<Webhook, 'sealedPreviousSecret' | 'previousSecretsExpireAt'> {
  const { id, sealedSecret } = webhook;
  const expiresAt = new Date(store.now().getTime() + PREVIOUS_SECRET_MS);
  const retired = { bytes: store.vault.open(id, sealedSecret), expiresAt };
  const kept = [retired, ...previousSecretsOf(store, webhook)].slice(0, LIMITS.previousSecrets);

  return {
    sealedPreviousSecret: store.vault.seal(id, Buffer.concat(kept.map(({ bytes }) => bytes))),
    previousSecretsExpireAt: kept.map((secret) => secret.expiresAt),
  };
}
