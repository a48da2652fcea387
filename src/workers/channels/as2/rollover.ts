// Which certificate to use while a side has two. Many partners hold one at a time, and change it without a word.
import type { As2Certificate, As2Identity, Mdn } from '../../../as2/index.js';
import type { As2Facts } from '../../../peers/as2/facts.js';
import { CHANNEL_LIMITS } from './limits.js';
import type { ReadyPartnership } from './partnerships.js';

export interface Choice {
  signer: As2Identity;
  recipient: As2Certificate | undefined;
}

export function isInDate({ notBefore, notAfter }: As2Certificate, now: Date): boolean {
  return notBefore <= now && now <= notAfter;
}

/** The certificate that an error MDN blames, if its side has another which has not been refused for this message. */
export function replaceableCertificate(
  { certificates, own }: ReadyPartnership,
  facts: As2Facts,
  { disposition }: Mdn,
): string | undefined {
  const { signature, encryption } = facts.forms.at(-1) ?? {};
  const modifier = disposition.status === 'error' ? (disposition.modifier ?? '') : '';

  const [used, all] = modifier.includes('decryption-failed')
    ? [encryption, certificates]
    : [
        /authentication-failed|integrity-check-failed/.test(modifier) ? signature : null,
        own.keys.map((key) => key.certificate),
      ];
  const refused = facts.refusedCertificates ?? [];
  if (!used || refused.includes(used.certificate)) return undefined;

  return all.some(({ fingerprint }) => fingerprint !== used.certificate && !refused.includes(fingerprint))
    ? used.certificate
    : undefined;
}

/** Remembers for a while what each partner has refused, so that not every message needs two attempts. */
export class CertificateChooser {
  readonly #avoided = new Map<string, { fingerprints: string[]; revision: number; untilMs: number }>();

  /** Each side's first certificate, unless it has been refused or, for the partner's, is out of date. */
  choose({ route, revision, certificates, own }: ReadyPartnership, refused: string[], now: Date): Choice {
    const nowMs = performance.now();
    if (refused.length > 0) {
      this.#avoided.set(route.peerId, {
        fingerprints: refused,
        revision,
        untilMs: nowMs + CHANNEL_LIMITS.avoidCertificateMs,
      });
    }

    const remembered = this.#avoided.get(route.peerId);
    const avoided = remembered?.revision === revision && remembered.untilMs > nowMs ? remembered.fingerprints : [];
    if (avoided.length === 0) this.#avoided.delete(route.peerId);

    const isWanted = ({ fingerprint }: As2Certificate): boolean => !avoided.includes(fingerprint);
    const wanted = certificates.filter(isWanted);

    return {
      signer: own.keys.find(({ certificate }) => isWanted(certificate)) ?? own.keys[0],
      recipient: wanted.find((certificate) => isInDate(certificate, now)) ?? wanted[0] ?? certificates[0],
    };
  }
}
