import type { DecodedXml } from '../xml/decode.js';
import type { Element } from '../xml/element.js';
import { DSIG } from './algorithms.js';

const DECLARES_LATIN_1 = /^<\?xml\s[^>]*encoding\s*=\s*["']iso-8859-1["']/i;

/** The XML-DSig signatures of a file, without those that only countersign another. */
export function findSignatures({ text }: DecodedXml, root: Element): Element[] {
  const found: Element[] = [];

  const visit = (element: Element): void => {
    if (element.name === 'Signature' && element.namespace === DSIG) found.push(element);
    if (element.name === 'CounterSignature' && found.some((signature) => element.isWithin(signature))) return;

    element.children.forEach(visit);
  };

  if (text.includes(DSIG)) visit(root);

  return found;
}

/** The ways in which a signer may have decoded the file. None if it has a DTD, which we do not read and a signer does. */
export function textsToCheck({ text, rootOffset }: DecodedXml, bytes: Buffer): string[] {
  if (text.slice(0, rootOffset).includes('<!DOCTYPE')) return [];

  // We mend a wrong declaration of Latin-1, and a signer takes it at its word.
  const isLatin1 = DECLARES_LATIN_1.test(bytes.toString('latin1', 0, 200));

  return [...new Set([text, isLatin1 ? bytes.toString('latin1') : text])];
}
