import { formatFingerprint } from '../../../base/as2/certificate-text.js';
import type { Input } from '../../../client/index.js';
import { CommandError, EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { columns } from '../../terminal.js';
import { readCertificateFile, readPasswordFile } from './files.js';
import { openIdentity, type Identity } from './identity.js';

const LONGEST_VALIDITY_DAYS = 3660;

type Certificate = Identity['certificates'][number];

export async function listCertificates(invocation: Invocation): Promise<number> {
  const { certificates } = (await openIdentity(invocation)).identity;

  const rows = certificates.map(({ id, signs, expiresAt, fingerprint }) => [
    id,
    signs ? 'signs and decrypts' : 'only decrypts',
    expiresAt,
    formatFingerprint(fingerprint),
  ]);
  invocation.answer({ data: certificates }, columns([['ID', 'USE', 'EXPIRES', 'SHA-256'], ...rows]));

  return EXIT.ok;
}

export async function printCertificate(invocation: Invocation): Promise<number> {
  const { identity } = await openIdentity(invocation);
  const certificate = findCertificate(identity, invocation.operands[0]);
  invocation.answer(certificate, certificate.pem.trim().split('\n'));

  return EXIT.ok;
}

export function makeCertificate(invocation: Invocation): Promise<number> {
  const keyBits = invocation.choice('key-bits', ['2048', '3072', '4096']);

  return addCertificate(invocation, {
    keyBits: keyBits && ({ 2048: 2048, 3072: 3072, 4096: 4096 } as const)[keyBits],
    validDays: invocation.number('valid-days', 1, LONGEST_VALIDITY_DAYS),
  });
}

export async function importCertificate(invocation: Invocation): Promise<number> {
  const files = await Promise.all(invocation.operands.map(readCertificateFile));

  return addCertificate(invocation, {
    file: files.join('\n'),
    password: await readPasswordFile(invocation.text('password-file')),
  });
}

export async function signWith(invocation: Invocation): Promise<number> {
  const { valija, company, identity } = await openIdentity(invocation);
  const { id } = findCertificate(identity, invocation.operand);
  const changed = await valija.call('signWithAs2Certificate', { params: { id: company.id, certificateId: id } });

  const advice = changed.certificates
    .filter(({ signs }) => !signs)
    .map((other) => `When no partner encrypts for the other any more: valija as2 delete-certificate ${other.id}`);
  invocation.answer(changed, [`${id} signs now.`, ...advice]);

  return EXIT.ok;
}

export async function deleteCertificate(invocation: Invocation): Promise<number> {
  const { valija, company, identity } = await openIdentity(invocation);
  const { id } = findCertificate(identity, invocation.operand);

  await valija.call('deleteAs2Certificate', { params: { id: company.id, certificateId: id } });
  invocation.answer({ id }, [`Deleted ${id} and its key.`]);

  return EXIT.ok;
}

async function addCertificate(invocation: Invocation, body: Input<'createAs2Certificate'>['body']): Promise<number> {
  const { valija, company } = await openIdentity(invocation);
  const added = await valija.call('createAs2Certificate', { params: { id: company.id }, body });

  invocation.answer(added, [
    `Added ${added.id}, for ${added.subject} until ${added.expiresAt}. It decrypts, and does not sign yet.`,
    `Give it to every partner: valija as2 certificate ${added.id}`,
    `When they all have it:    valija as2 sign-with ${added.id}`,
  ]);

  return EXIT.ok;
}

/** By its id or its fingerprint. With no text, the one that signs. */
function findCertificate({ certificates }: Identity, text: string | undefined): Certificate {
  const hex = text?.replaceAll(':', '').toLowerCase();
  const found = certificates.find(({ id, fingerprint, signs }) =>
    text === undefined ? signs : id === text || fingerprint === hex,
  );
  if (found) return found;

  throw new CommandError(`"${text ?? ''}" names no certificate. See "valija as2 certificates".`, 'failed');
}
