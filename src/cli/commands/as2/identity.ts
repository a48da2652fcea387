import { formatFingerprint } from '../../../base/as2/certificate-text.js';
import type { Answer, Company, Valija } from '../../../client/index.js';
import { companyOf } from '../../choose.js';
import { tenantClient } from '../../connection.js';
import { CommandError, EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { facts, print } from '../../terminal.js';

export type Identity = Answer<'getAs2Identity'>;

interface Opened {
  valija: Valija;
  company: Company;
  identity: Identity;
}

/** For the commands that need AS2 to be on. */
export async function openIdentity(invocation: Invocation): Promise<Opened> {
  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const params = { id: company.id };

  if (!(await valija.call('getAs2Summary', { params })).isOn)
    throw new CommandError(`AS2 is off for ${company.name}. "valija as2 on AS2_ID" switches it on.`, 'failed');

  return { valija, company, identity: await valija.call('getAs2Identity', { params }) };
}

export async function showSheet(invocation: Invocation): Promise<number> {
  const { company, identity } = await openIdentity(invocation);
  answerWithSheet(invocation, company, identity);

  return EXIT.ok;
}

export async function switchOn(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const identity = await valija.call('setAs2Identity', {
    params: { id: company.id },
    body: { id: invocation.operand },
  });
  answerWithSheet(invocation, company, identity);

  return EXIT.ok;
}

export async function switchOff(invocation: Invocation): Promise<number> {
  const { valija, company, identity } = await openIdentity(invocation);
  if (invocation.operand !== identity.id)
    throw invocation.mistake(`This destroys the keys of ${company.name}. To confirm, give its AS2 id: ${identity.id}.`);

  await valija.call('deleteAs2Identity', { params: { id: company.id } });
  invocation.answer({ id: identity.id }, [`AS2 is off for ${company.name}. Documents for its AS2 peers wait.`]);

  return EXIT.ok;
}

export async function makeNewUrl(invocation: Invocation): Promise<number> {
  const { valija, company } = await openIdentity(invocation);
  const identity = await valija.call('rotateAs2Url', { params: { id: company.id } });
  invocation.answer(identity, [`The old URL no longer works. Give every partner this one: ${identity.url}`]);

  return EXIT.ok;
}

/** The warning goes to standard error, so that the sheet can be saved and sent as it is. */
function answerWithSheet(invocation: Invocation, { name }: Company, identity: Identity): void {
  const certificates = identity.certificates.flatMap(({ signs, subject, expiresAt, fingerprint, pem }) => [
    '',
    ...facts({
      Certificate: signs ? 'signs and decrypts' : 'only decrypts',
      Subject: subject,
      Expires: expiresAt,
      'SHA-256': formatFingerprint(fingerprint),
    }),
    ...pem.trim().split('\n'),
  ]);

  invocation.answer(identity, [
    ...facts({
      Company: name,
      'AS2 id': identity.id,
      URL: identity.url,
      Messages: 'signed with SHA-256 and encrypted with AES, compressed or not',
      MDN: 'signed; synchronous, or asynchronous to the same URL',
    }),
    ...certificates,
  ]);

  if (identity.urlIsLocal && !invocation.has('json'))
    print(['Partners on the Internet cannot reach this URL. The operator sets VALIJA_PARTNER_URL.'], process.stderr);
}
