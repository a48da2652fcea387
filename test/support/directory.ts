import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { Attribute, Change, Client } from 'ldapts';
import { freePort } from './free-port.js';
import { ServerFiles } from './server-files.js';

const SLAPD = '/usr/sbin/slapd';

export const hasDirectory = existsSync(SLAPD);
export const BASE = 'dc=test';
export const DIRECTORY_PASSWORD = 'from the directory';

/** The attributes of Active Directory that Valija reads, which OpenLDAP lacks. */
const ACTIVE_DIRECTORY = [
  ['sAMAccountName', 'caseIgnoreMatch', 15],
  ['userPrincipalName', 'caseIgnoreMatch', 15],
  ['objectGUID', 'octetStringMatch', 40],
  ['objectSid', 'octetStringMatch', 40],
  ['primaryGroupID', 'integerMatch', 27],
  ['userAccountControl', 'integerMatch', 27],
  ['accountExpires', 'integerMatch', 27],
].map(
  ([name, rule, syntax], index) =>
    `attributetype ( 1.3.6.1.4.1.32473.${index} NAME '${name}' EQUALITY ${rule} SYNTAX 1.3.6.1.4.1.1466.115.121.1.${syntax} )`,
);

/** Debian's slapd on loopback, with LDAP and LDAPS under a private authority. It lets an empty password bind. */
export async function startDirectory() {
  const files = await ServerFiles.create();
  const authority = files.certificate('authority');
  const { cert, key } = files.certificate('server', { issuer: 'authority' });
  const [url, secureUrl] = [`ldap://127.0.0.1:${await freePort()}`, `ldaps://127.0.0.1:${await freePort()}`];
  const [bindDn, secret] = [`cn=admin,${BASE}`, 'service password'];

  mkdirSync(files.pathOf('db'));
  const configuration = files.write(
    'slapd.conf',
    [
      ...['core', 'cosine', 'inetorgperson'].map((schema) => `include /etc/ldap/schema/${schema}.schema`),
      ...ACTIVE_DIRECTORY,
      ...['modulepath /usr/lib/ldap', 'moduleload back_mdb', 'moduleload memberof', 'allow bind_anon_dn'],
      ...[`TLSCertificateFile ${cert}`, `TLSCertificateKeyFile ${key}`],
      ...['database mdb', `directory ${files.pathOf('db')}`, 'dbnosync', `suffix ${BASE}`],
      ...[`rootdn ${bindDn}`, `rootpw "${secret}"`, 'overlay memberof', ''],
    ].join('\n'),
  );

  const child = spawn(SLAPD, ['-d', 'none', '-f', configuration, '-h', `${url} ${secureUrl}`], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const closed = once(child, 'close');
  const said: string[] = [];

  await new Promise<void>((resolve, reject) => {
    createInterface({ input: child.stderr }).on('line', (line) =>
      line.includes('slapd starting') ? resolve() : said.push(line),
    );
    closed.then(() => reject(new Error(`slapd did not start: ${said.join('\n')}`)), reject);
  });

  // It says that it is starting just before it listens.
  const admin = new Client({ url });
  while (!admin.isBound) {
    await admin.bind(bindDn, secret).catch((error) => {
      if (error.code !== 'ECONNREFUSED' || child.exitCode !== null) throw error;
    });
  }

  await admin.add(BASE, { objectClass: ['dcObject', 'organization'], dc: 'test', o: 'Test' });

  const change = (dn: string, operation: 'add' | 'replace' | 'delete', type: string, value: string) =>
    admin.modify(dn, new Change({ operation, modification: new Attribute({ type, values: [value] }) }));

  return {
    admin,
    change,
    secureUrl,
    /** For `PUT /v1/sign-in-settings/provider`. */
    fields: { secret, ldap: { url, bindDn, baseDn: BASE, certificate: readFileSync(authority.cert, 'utf8') } },

    async addGroup(cn: string, objectClass = 'groupOfNames'): Promise<string> {
      await admin.add(`cn=${cn},${BASE}`, {
        objectClass,
        cn,
        [objectClass === 'groupOfNames' ? 'member' : 'uniqueMember']: bindDn,
      });

      return `cn=${cn},${BASE}`;
    },

    async addPerson(uid: string, groups: string[], more: Record<string, string | Buffer> = {}): Promise<string> {
      const dn = `uid=${uid},${BASE}`;
      const own = {
        uid,
        cn: uid.toUpperCase(),
        sn: uid,
        mail: `${uid}@firm.example`,
        userPassword: DIRECTORY_PASSWORD,
        ...more,
      };

      await admin.add(dn, [
        new Attribute({ type: 'objectClass', values: ['inetOrgPerson', 'extensibleObject'] }),
        ...Object.entries(own).map(([type, value]) => new Attribute({ type, values: [value] })),
      ]);
      for (const group of groups) await change(group, 'add', 'member', dn);

      return dn;
    },

    async stop(): Promise<void> {
      child.kill('SIGKILL');
      await closed;
      await admin.unbind();
      files.remove();
    },
  };
}
