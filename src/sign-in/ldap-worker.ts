// Asks a directory from a worker thread, because a malformed answer can send ldapts into an endless loop.
import { parentPort, workerData } from 'node:worker_threads';
import * as ldap from 'ldapts';
import { ProviderError, type ProviderFault } from './errors.js';
import { connectToDirectory, directoryErrorOf, type DirectoryAccess } from './ldap-connection.js';
import {
  isAccount,
  isDisabled,
  keyOf,
  normalDn,
  primaryGroupOf,
  READ_ATTRIBUTES,
  subjectOf,
  textsOf,
} from './ldap-entries.js';
import { SIGN_IN_LIMITS, type Person } from './person.js';

const LOGIN_ATTRIBUTES = ['uid', 'sAMAccountName', 'userPrincipalName', 'mail'];
/** How many entries with one name are looked at. */
const NAMESAKES = 10;
/** Active Directory's rule that follows groups within groups. */
const IN_CHAIN = '1.2.840.113556.1.4.1941';

export type Sought = { username: string } | { subject: string };

export interface DirectoryJob extends DirectoryAccess {
  baseDn: string;
  loginAttribute: string | null;
  people: Sought[];
  /** If given, the one person is found only if this is their password. */
  password: string | undefined;
}

export type DirectoryOutcome = { people: (Person | null)[] } | { error: { fault: ProviderFault; message: string } };

async function run(job: DirectoryJob): Promise<(Person | null)[]> {
  const client = await connectToDirectory(job);
  const people: (Person | null)[] = [];

  await checkBase(client, job.baseDn);

  for (const sought of job.people) {
    const entry = await findEntry(client, job, sought);
    const person = entry && !isDisabled(entry, new Date()) ? await personOf(client, job, entry) : null;

    // The password comes last, since the connection is no longer the service account's after it.
    const isProved = !entry || job.password === undefined || (await isPassword(client, entry.dn, job.password));
    people.push(isProved ? person : null);
    parentPort?.postMessage('progress');
  }

  await client.unbind();

  return people;
}

/** Otherwise a base that the service account cannot read would make everyone look removed. */
async function checkBase(client: ldap.Client, baseDn: string): Promise<void> {
  const found = await client.search(baseDn, { scope: 'base', attributes: ['1.1'] }).catch((error: unknown) => {
    if (!(error instanceof ldap.ResultCodeError)) throw error;
  });

  if (!found?.searchEntries[0]) {
    throw new ProviderError('wrong_base', `The service account finds nothing at "${baseDn}".`);
  }
}

/** Filters are built as objects and never as text, so that a name with "*" or ")" is only a name. */
async function findEntry(client: ldap.Client, job: DirectoryJob, sought: Sought): Promise<ldap.Entry | undefined> {
  const attributes = job.loginAttribute === null ? LOGIN_ATTRIBUTES : [job.loginAttribute];
  const keys =
    'subject' in sought
      ? [keyOf(sought.subject)]
      : attributes.map((attribute) => ({ attribute, value: sought.username }));

  const { searchEntries } = await client.search(job.baseDn, {
    filter: new ldap.OrFilter({ filters: keys.map((key) => new ldap.EqualityFilter(key)) }),
    attributes: READ_ATTRIBUTES,
    explicitBufferAttributes: ['objectGUID', 'objectSid'],
    sizeLimit: NAMESAKES,
  });
  const accounts = searchEntries.filter(isAccount);

  if (accounts.length > 1 || searchEntries.length === NAMESAKES) {
    throw new ProviderError('ambiguous_name', `Several entries have that name in ${attributes.join(', ')}.`);
  }

  return accounts[0];
}

async function personOf(client: ldap.Client, job: DirectoryJob, entry: ldap.Entry): Promise<Person> {
  const subject = subjectOf(entry);

  if (subject === undefined) {
    throw new ProviderError('no_stable_id', 'The service account can read neither entryUUID nor objectGUID.');
  }

  const first = (...attributes: string[]): string | null =>
    attributes.flatMap((attribute) => textsOf(entry, attribute))[0] ?? null;

  const primary = await primaryGroups(client, job.baseDn, entry);
  const listing = await groupsListing(client, job.baseDn, [entry.dn, ...primary], subject.startsWith('objectGUID'));

  return {
    subject,
    email: first('mail', 'userPrincipalName'),
    // Many directories let people edit their own entry.
    isEmailVerified: false,
    name: first('displayName', 'cn'),
    groups: [...new Set([...textsOf(entry, 'memberOf'), ...primary, ...listing].map(normalDn))],
  };
}

/** Active Directory lists a person's primary group, such as "Domain Users", neither with them nor in the group. */
async function primaryGroups(client: ldap.Client, baseDn: string, entry: ldap.Entry): Promise<string[]> {
  const value = primaryGroupOf(entry);
  if (!value) return [];

  const filter = new ldap.EqualityFilter({ attribute: 'objectSid', value });
  const { searchEntries } = await client.search(baseDn, { filter, attributes: ['1.1'], sizeLimit: 1 });

  return searchEntries.map((group) => group.dn);
}

/** Not every server keeps `memberOf`, and Active Directory's leaves out the groups that a group is in. */
async function groupsListing(
  client: ldap.Client,
  baseDn: string,
  members: string[],
  isNested: boolean,
): Promise<string[]> {
  const filters = members.flatMap((value): ldap.Filter[] =>
    isNested
      ? [new ldap.ExtensibleFilter({ matchType: 'member', rule: IN_CHAIN, value })]
      : ['member', 'uniqueMember'].map((attribute) => new ldap.EqualityFilter({ attribute, value })),
  );

  const { searchEntries } = await client.search(baseDn, {
    filter: new ldap.OrFilter({ filters }),
    attributes: ['1.1'],
    sizeLimit: SIGN_IN_LIMITS.groups + 1,
  });

  return searchEntries.map((group) => group.dn);
}

async function isPassword(client: ldap.Client, dn: string, password: string): Promise<boolean> {
  // To many servers, a bind with no password or no name is an anonymous one, and succeeds.
  if (password === '' || dn === '') return false;

  try {
    await client.bind(dn, password);

    return true;
  } catch (error) {
    // Servers refuse a locked account, or one without a password, with codes of their own.
    const isDown = error instanceof ldap.BusyError || error instanceof ldap.UnavailableError;
    if (error instanceof ldap.ResultCodeError && !isDown) return false;

    throw error;
  }
}

const outcome: DirectoryOutcome = await run(workerData as DirectoryJob).then(
  (people) => ({ people }),
  (error: unknown) => {
    const { fault, message } = directoryErrorOf(error);

    return { error: { fault, message } };
  },
);

parentPort?.postMessage(outcome);
