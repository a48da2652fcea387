// Asks a tenant's provider who someone is. Everything here may fail with a `ProviderError`.
import { FairQueue } from '../../base/fair-queue.js';
import { invalidField, Problem } from '../../base/problem.js';
import { isPrintable, printable } from '../../base/text.js';
import type { Outbound } from '../../outbound/outbound.js';
import { ProviderError } from '../../sign-in/errors.js';
import type { Sought } from '../../sign-in/ldap-worker.js';
import { Directory } from '../../sign-in/ldap.js';
import type { FlowSecrets, OidcClient } from '../../sign-in/oidc.js';
import { SIGN_IN_LIMITS, type Person } from '../../sign-in/person.js';
import type { Store } from '../../store/store.js';
import { countAttempt, countProviderCall } from '../lockouts.js';
import { openStep, sealStep } from '../sealed-steps.js';
import { redirectUriOf, type Provider } from './provider.js';

/** Each call to a directory takes a thread, and one tenant's dead server must not take them all. */
const directoryTurns = new FairQueue(8, 2);

export interface Asker {
  store: Store;
  outbound: Outbound;
}

/** The request that someone signs in with. */
export interface Visit extends Asker {
  ip: string;
  publicUrl: string;
}

/** `username` and `password` for a directory; `flow` and `answer` for OpenID Connect. */
export interface Proof {
  username?: string;
  password?: string;
  flow?: string;
  answer?: string;
}

export interface Vouched {
  person: Person;
  refreshToken?: string;
}

type Of<Kind> = Extract<Provider, { kind: Kind }>;

/** Where to send the browser, and what it must bring back beside the provider's answer. */
export async function startFlow(visit: Visit, provider: Of<'oidc'>): Promise<{ url: string; flow: string }> {
  await countProviderCall(visit.store, visit.ip);

  const client = await openOidc(visit, provider);
  const { url, secrets } = await client.start(redirectUriOf(visit.publicUrl, provider.tenantId));

  return { url, flow: sealStep(visit.store, `flow ${provider.id}`, secrets) };
}

export async function checkProof(visit: Visit, provider: Provider, proof: Proof): Promise<Vouched> {
  if (provider.kind === 'ldap') {
    const username = bareName(required(proof, 'username'));

    return { person: await checkPassword(visit, provider, { username }, required(proof, 'password')) };
  }

  const secrets = openStep(visit.store, `flow ${provider.id}`, required(proof, 'flow')) as FlowSecrets;
  const answer = required(proof, 'answer');

  if (new URLSearchParams(answer).get('state') !== secrets.state) {
    throw new Problem('start_again', "The provider's answer belongs to another sign-in. Start again.");
  }

  await countProviderCall(visit.store, visit.ip);

  const client = await openOidc(visit, provider);
  const { person, refreshToken } = await client.finish(
    redirectUriOf(visit.publicUrl, provider.tenantId),
    answer,
    secrets,
  );

  return { person: storable(person), refreshToken };
}

/** Wrong passwords are limited as our own are, before they reach the directory. */
export async function checkPassword(
  visit: Visit,
  provider: Of<'ldap'>,
  sought: Sought,
  password: string,
): Promise<Person> {
  const { store, ip } = visit;
  const name = 'username' in sought ? sought.username.toLowerCase() : sought.subject;

  await countProviderCall(store, ip);
  const attempt = await countAttempt(store, ip, `${provider.id} ${name}`, []);

  const person = await askDirectory(visit, provider, (directory) => directory.authenticate(sought, password)).catch(
    async (error: unknown) => {
      await attempt.uncount([]);

      throw error;
    },
  );
  if (!person) throw new Problem('unauthorized', 'The user name or the password is wrong, or the account is disabled.');

  await attempt.uncount([]);

  return storable(person);
}

/** Tries the refresh token, which is of no further use afterwards. */
export async function canBeRechecked(
  asker: Asker,
  provider: Provider,
  { person, refreshToken }: Vouched,
): Promise<boolean> {
  if (provider.kind === 'ldap') return true;
  if (refreshToken === undefined) return false;

  const client = await openOidc(asker, provider);
  const again = await client
    .askAgain(refreshToken, () => Promise.resolve())
    .catch((error: unknown) => {
      if (!(error instanceof ProviderError)) throw error;
    });

  return again?.subject === person.subject;
}

export async function openOidc({ store, outbound }: Asker, provider: Of<'oidc'>): Promise<OidcClient> {
  const { OidcClient } = await import('../../sign-in/oidc.js');

  return OidcClient.discover(provider.settings, secretOf(store, provider), outbound);
}

/** For a request, which waits only so long for its turn. */
export function askDirectory<Result>(
  asker: Asker,
  provider: Of<'ldap'>,
  ask: (directory: Directory) => Promise<Result>,
): Promise<Result> {
  return directoryTurns.take(provider.tenantId, AbortSignal.timeout(2 * SIGN_IN_LIMITS.answerMs)).then(
    (endTurn) => ask(directoryOf(asker, provider)).finally(endTurn),
    () => Promise.reject(new ProviderError('unreachable', 'The directory has not answered the calls before this one.')),
  );
}

export function directoryOf({ store, outbound }: Asker, provider: Of<'ldap'>): Directory {
  return new Directory(provider.settings, secretOf(store, provider), outbound);
}

/** A provider may send anything. A group that could not be stored as it is matches no rule. */
export function storable(person: Person): Person {
  const { subject, email, name } = person;
  const groups = person.groups.filter((group) => isPrintable(group) && group.length <= SIGN_IN_LIMITS.groupLength);

  if (subject === '' || subject.length > SIGN_IN_LIMITS.subjectLength || !isPrintable(subject)) {
    throw new ProviderError('no_stable_id', "The provider's id for this person is empty, too long or unprintable.");
  }

  if (groups.length > SIGN_IN_LIMITS.groups) {
    throw new ProviderError('too_many_groups', `This person is in more than ${SIGN_IN_LIMITS.groups} groups.`);
  }

  return { ...person, groups, email: email && printable(email, 300), name: name && printable(name, 300) };
}

/** One spelling for each name, so that a lockout cannot be dodged. Windows users put their domain first, as in `FIRM\ana`. */
function bareName(username: string): string {
  return username
    .normalize('NFKC')
    .replace(/^[^\\]+\\(?=\S)/, '')
    .trim()
    .replace(/\s+/g, ' ');
}

function secretOf({ vault }: Store, { id, sealedSecret }: Provider): string {
  return vault.open(id, sealedSecret).toString();
}

function required(proof: Proof, field: keyof Proof): string {
  const value = proof[field];
  if (value === undefined) throw invalidField({ field, rule: 'required' }, `This provider needs "${field}".`);

  return value;
}
