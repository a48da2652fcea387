// Reads directory entries, of Active Directory and of the servers that follow the LDAP standards.
import type { Entry } from 'ldapts';

const ACCOUNT_DISABLED = 2;
/** Active Directory counts tenths of a microsecond from 1601. */
const MS_FROM_1601_TO_1970 = 11_644_473_600_000;
/** How OpenLDAP's password policy marks an account that only an administrator can unlock. */
const LOCKED_FOR_GOOD = '000001010000Z';

export const READ_ATTRIBUTES = [
  ...['entryUUID', 'objectGUID', 'mail', 'userPrincipalName', 'displayName', 'cn', 'memberOf'],
  ...['objectClass', 'objectSid', 'primaryGroupID'],
  ...['userAccountControl', 'accountExpires', 'pwdAccountLockedTime', 'nsAccountLock'],
];

/** An attribute comes as one value or as a list, under its name in the server's own case. */
function valuesOf(entry: Entry, attribute: string): (string | Buffer)[] {
  return Object.entries(entry).flatMap(([name, value]) =>
    name.toLowerCase() === attribute.toLowerCase() ? value : [],
  );
}

export function textsOf(entry: Entry, attribute: string): string[] {
  return valuesOf(entry, attribute).filter((value) => typeof value === 'string');
}

/** The attribute that holds the entry's lasting id, a colon, and that id. */
export function subjectOf(entry: Entry): string | undefined {
  const [guid] = valuesOf(entry, 'objectGUID');
  const [uuid] = textsOf(entry, 'entryUUID');

  if (guid !== undefined) return `objectGUID:${Buffer.from(guid).toString('hex')}`;

  return uuid === undefined ? undefined : `entryUUID:${uuid.toLowerCase()}`;
}

/** What to search for to find the entry of `subjectOf` again. */
export function keyOf(subject: string): { attribute: string; value: string | Buffer } {
  const [attribute = '', id = ''] = subject.split(':');

  return { attribute, value: attribute === 'objectGUID' ? Buffer.from(id, 'hex') : id };
}

/** A contact or a mailing list may have a person's address too. */
export function isAccount(entry: Entry): boolean {
  return !textsOf(entry, 'objectClass').some((name) => /^(contact|group)/i.test(name));
}

/** The `objectSid` of the entry's primary group: its own, with the group's number in place of its last four bytes. */
export function primaryGroupOf(entry: Entry): Buffer | undefined {
  const [sid] = valuesOf(entry, 'objectSid');
  const [number] = textsOf(entry, 'primaryGroupID');
  if (sid === undefined || number === undefined) return undefined;

  const groupSid = Buffer.from(sid);
  groupSid.writeUInt32LE(Number(number), groupSid.length - 4);

  return groupSid;
}

export function isDisabled(entry: Entry, now: Date): boolean {
  const [control] = textsOf(entry, 'userAccountControl');
  const expires = Number(textsOf(entry, 'accountExpires')[0] ?? 0);

  return (
    (Number(control ?? 0) & ACCOUNT_DISABLED) !== 0 ||
    (expires > 0 && expires / 10_000 - MS_FROM_1601_TO_1970 < now.getTime()) ||
    textsOf(entry, 'pwdAccountLockedTime').includes(LOCKED_FOR_GOOD) ||
    textsOf(entry, 'nsAccountLock')[0]?.toLowerCase() === 'true'
  );
}

/** One spelling for a distinguished name, since directories ignore case, and spaces beside "," and "=". */
export function normalDn(dn: string): string {
  return dn
    .trim()
    .toLowerCase()
    .replace(/(\\.)|\s*([,=])\s*/g, '$1$2');
}
