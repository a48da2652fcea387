import { lookup } from 'node:dns/promises';
import { Worker } from 'node:worker_threads';
import { deferred } from '../base/deferred.js';
import { messageOf } from '../base/errors.js';
import { isLoopback } from '../base/networks.js';
import { hostOf } from '../outbound/address-guard.js';
import type { Outbound } from '../outbound/outbound.js';
import { ProviderError } from './errors.js';
import type { DirectoryJob, DirectoryOutcome, Sought } from './ldap-worker.js';
import { SIGN_IN_LIMITS, type Person } from './person.js';

/** The path goes through the package's root, so that it is right whether this file runs from `src` or from `dist`. */
const WORKER = new URL('../../dist/sign-in/ldap-worker.js', import.meta.url);
const WORKER_HEAP_MB = 64;
/** For connecting and the first person, and then for each further one. */
const PERSON_MS = 2 * SIGN_IN_LIMITS.answerMs;

export interface LdapSettings {
  url: string;
  startTls: boolean;
  /** PEM: the directory's private authority. */
  certificate: string | null;
  bindDn: string;
  baseDn: string;
  /** Null for the usual ones. */
  loginAttribute: string | null;
}

/** An LDAP server or Active Directory. Each call makes a connection of its own, and fails with a `ProviderError`. */
export class Directory {
  readonly #settings: LdapSettings;
  readonly #bindPassword: string;
  readonly #outbound: Outbound;

  constructor(settings: LdapSettings, bindPassword: string, outbound: Outbound) {
    this.#settings = settings;
    this.#bindPassword = bindPassword;
    this.#outbound = outbound;
  }

  /** Null if there is no such person, they are disabled, or the password is not theirs. */
  async authenticate(sought: Sought, password: string): Promise<Person | null> {
    return (await this.#ask([sought], password))[0] ?? null;
  }

  /** Null for each one who is gone or disabled. With no subjects, it checks only the settings. */
  find(subjects: string[]): Promise<(Person | null)[]> {
    return this.#ask(subjects.map((subject) => ({ subject })));
  }

  async #ask(people: Sought[], password?: string): Promise<(Person | null)[]> {
    const { certificate, ...settings } = this.#settings;
    const host = hostOf(new URL(settings.url));

    const outcome = await inWorker({
      ...settings,
      host,
      addresses: await this.#allowedAddresses(host),
      authorities: [...this.#outbound.authorities, ...(certificate === null ? [] : [certificate])],
      bindPassword: this.#bindPassword,
      people,
      password,
    });

    if ('error' in outcome) throw new ProviderError(outcome.error.fault, outcome.error.message);

    return outcome.people;
  }

  async #allowedAddresses(host: string): Promise<DirectoryJob['addresses']> {
    const isPlain = !this.#settings.startTls && new URL(this.#settings.url).protocol === 'ldap:';

    const found = await lookup(host, { all: true }).catch((error: unknown) => {
      throw new ProviderError('unreachable', `${host} was not found: ${messageOf(error)}`);
    });

    const refusals = found.map(({ address }) => {
      const refusal = this.#outbound.guard(address);
      if (refusal) return new ProviderError('guard', refusal.message);

      return isPlain && !isLoopback(address) ? new ProviderError('tls', `${address} needs TLS.`) : undefined;
    });

    const allowed = found.filter((_, index) => !refusals[index]);
    if (allowed.length === 0) throw refusals[0] ?? new ProviderError('unreachable', `${host} has no address.`);

    return allowed;
  }
}

async function inWorker(job: DirectoryJob): Promise<DirectoryOutcome> {
  const done = deferred<DirectoryOutcome>();
  const worker = new Worker(WORKER, {
    workerData: job,
    resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MB },
    execArgv: [],
  });

  const timer = setTimeout(() => {
    done.reject(new ProviderError('unreachable', `The directory did not answer within ${PERSON_MS / 1000} s.`));
  }, PERSON_MS);

  worker.on('message', (message: DirectoryOutcome | 'progress') =>
    message === 'progress' ? timer.refresh() : done.resolve(message),
  );
  worker.on('error', (error) => {
    done.reject(new ProviderError('unexpected', `The directory's answer is not understood: ${messageOf(error)}`));
  });

  try {
    return await done.promise;
  } finally {
    clearTimeout(timer);
    await worker.terminate();
  }
}
