import { createHash } from 'node:crypto';
import { SIGNATURE_LIMITS } from '../limits.js';
import type { Element } from '../xml/element.js';
import { canonicalisationOf, verifierOf } from './algorithms.js';
import { Canonicaliser, type Scope, scopeOf } from './canonical.js';
import { findSigner } from './certificates.js';
import { covers, indexIds, type Reference, referencesOf, type Surroundings } from './references.js';
import { BROKEN, NotIntact, prevailing, type Seal, UNCHECKED, UNSIGNED } from './seal.js';

export interface SignedXml {
  root: Element;
  /** The file's text, then any other way to decode the same bytes. Empty if the text cannot be canonicalised. */
  texts: string[];
  signatures: Element[];
  /** The elements that will be read: invoices, and those whose text is a file. None lies inside another. */
  parts: Element[];
}

interface Outcome {
  seal: Seal;
  /** What an intact signature signed. */
  references: Reference[];
}

/** The seal of each part. A part is `intact` only if it lies wholly within what an intact signature signed. */
export function checkSignatures({ root, texts, signatures, parts }: SignedXml): Map<Element, Seal> {
  const canonicalisers = texts.map((text) => new Canonicaliser(text));
  const elementsWithId = indexIds(root);
  const byPart = groupByPart(signatures, parts);

  const check = (signature: Element, part: Element | null): Outcome => {
    let outcome: Outcome = { seal: UNCHECKED, references: [] };

    for (const scope of scopesOf(part ?? signature.parent ?? root, root, part === null || parts.length === 1)) {
      for (const canonicaliser of canonicalisers) {
        outcome = checkOne({ signature, root: scope.root, signatures, elementsWithId }, scope, canonicaliser);
        if (outcome.seal !== BROKEN) return outcome;
      }
    }

    return outcome;
  };

  const outcomesIn = (part: Element | null): Outcome[] => {
    const group = byPart.get(part) ?? [];
    if (group.length > SIGNATURE_LIMITS.signatures) return [{ seal: UNCHECKED, references: [] }];

    return group.map((signature) => check(signature, part));
  };

  try {
    const outer = outcomesIn(null);

    return new Map(parts.map((part) => [part, sealOf(part, [...outcomesIn(part), ...outer])]));
  } finally {
    for (const canonicaliser of canonicalisers) canonicaliser.dispose();
  }
}

/** Signatures that lie in no part are under null. */
function groupByPart(signatures: Element[], parts: Element[]): Map<Element | null, Element[]> {
  const groups = new Map<Element | null, Element[]>([null, ...parts].map((part) => [part, []]));

  for (const signature of signatures) {
    groups.get(signature.lineage.find((each) => groups.has(each)) ?? null)?.push(signature);
  }

  return groups;
}

/** What may have been the document at the time of signing. Nothing in the file says whether it was wrapped later. */
function* scopesOf(holder: Element, root: Element, mayBeWholeFile: boolean): Iterable<Scope> {
  yield scopeOf(holder);
  if (holder === root) return;

  const declarations = holder.lineage.toReversed().flatMap(({ attributes }) => [...attributes]);

  yield { root: holder, outerNamespaces: new Map(declarations.filter(([name]) => /^xmlns(:|$)/.test(name))) };
  if (mayBeWholeFile) yield scopeOf(root);
}

function sealOf(part: Element, outcomes: Outcome[]): Seal {
  const relevant = outcomes.filter(
    ({ seal, references }) => seal.signature !== 'intact' || references.some((each) => covers(each, part)),
  );

  // Sound signatures of something else are what a forger leaves beside an invoice that was swapped.
  if (relevant.length === 0) return outcomes.length === 0 ? UNSIGNED : BROKEN;

  return relevant.map(({ seal }) => seal).reduce(prevailing);
}

function checkOne(surroundings: Surroundings, scope: Scope, canonicaliser: Canonicaliser): Outcome {
  const { signature } = surroundings;
  const signedInfo = signature.at('SignedInfo');

  const matches = (reference: Reference): boolean => {
    const { element, encoding, hash, digest } = reference;
    const bytes =
      encoding === 'base64'
        ? Buffer.from(element.content, 'base64')
        : canonicaliser.bytesOf(reference, scope, encoding);

    return createHash(hash).update(bytes).digest().equals(digest);
  };

  try {
    const verifier = verifierOf(signedInfo.at('SignatureMethod'));
    const method = canonicalisationOf(signedInfo.at('CanonicalizationMethod'));
    const references = referencesOf(signedInfo, surroundings);
    if (!references.every(matches)) return { seal: BROKEN, references: [] };

    const signed = canonicaliser.bytesOf({ element: signedInfo, isDocument: false, without: [] }, scope, method);
    const value = Buffer.from(signature.text('SignatureValue') ?? '', 'base64');
    const signer = findSigner(signature, (key) => verifier(signed, key, value));

    return { seal: signer === null ? BROKEN : { signature: 'intact', signer }, references };
  } catch (error) {
    if (error instanceof NotIntact) return { seal: error.seal, references: [] };
    throw error;
  }
}
