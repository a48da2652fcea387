// What went wrong with a provider is kept for the tenant's owners. Whoever tried to sign in is told only its kind.
import { Problem } from '../../base/problem.js';
import { printable } from '../../base/text.js';
import { ProviderError, type ProviderFault } from '../../sign-in/errors.js';
import { Prisma } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import type { Provider } from './provider.js';

const MESSAGE_LENGTH = 500;

/** These are about one person or one try, and any stranger can cause some of them. */
const PERSONAL_FAULTS: ProviderFault[] = ['declined', 'ambiguous_name', 'too_many_groups'];

export function troubleOf({ fault, message }: ProviderError): NonNullable<Provider['trouble']> {
  return { code: fault, message: printable(message, MESSAGE_LENGTH) };
}

/** With no error, the provider has answered. */
export async function noteTrouble(store: Store, provider: Provider, error: ProviderError | undefined): Promise<void> {
  if (error ? PERSONAL_FAULTS.includes(error.fault) : provider.trouble === null) return;

  await store.prisma.signInProvider.updateMany({
    // Saving seals the secret anew, so this notes nothing of settings that have since been replaced.
    where: { id: provider.id, sealedSecret: provider.sealedSecret },
    data: error
      ? { trouble: troubleOf(error), troubleSince: provider.troubleSince ?? store.now() }
      : { trouble: Prisma.DbNull, troubleSince: null },
  });
}

/** For a request by someone who may not be an owner. */
export async function discreetly<Result>(store: Store, provider: Provider, asking: Promise<Result>): Promise<Result> {
  try {
    return await asking;
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;

    await noteTrouble(store, provider, error);

    throw new Problem(
      'provider_failed',
      `${provider.name} could not sign you in (${error.fault}). Try again, or ask an owner to test it in the settings.`,
      { facts: { reason: error.fault } },
    );
  }
}
