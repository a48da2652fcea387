import { XmlC14NMode } from 'libxml2-wasm';
import { SIGNATURE_LIMITS } from '../limits.js';
import type { Element } from '../xml/element.js';
import { algorithmOf, canonicalisationOf, digestOf, DSIG } from './algorithms.js';
import type { Canonicalisation, Selection } from './canonical.js';
import { BROKEN, NotIntact, UNCHECKED } from './seal.js';

/** A part of the file, and the digest that a signature states for it. */
export interface Reference extends Selection {
  /** How the part becomes bytes. */
  encoding: Canonicalisation | 'base64';
  hash: string;
  digest: Buffer;
}

export interface Surroundings {
  signature: Element;
  /** What an empty address means. */
  root: Element;
  /** All that the file has. */
  signatures: Element[];
  elementsWithId: (id: string) => Element[];
}

const DEFAULT_CANONICALISATION: Canonicalisation = { mode: XmlC14NMode.XML_C14N_1_0, withComments: false };
const ID_ATTRIBUTE = /^(?:\w+:)?(?:Id|ID|id)$/;
const ID_POINTER = /^#xpointer\(id\(['"](.*)['"]\)\)$/;

// A filter's kind and its XPath, without blanks or prefixes.
const WITHOUT_SIGNATURES = [
  ':not(ancestor-or-self::Signature)',
  'subtract:/descendant::Signature',
  'subtract://Signature',
];
const WITHOUT_UBL_SIGNATURES =
  ':count(ancestor-or-self::UBLDocumentSignatures|here()/ancestor::UBLDocumentSignatures[1])' +
  '>count(ancestor-or-self::UBLDocumentSignatures)';

/** The references of a `SignedInfo`, and of the manifests that they name. Throws `NotIntact`. */
export function referencesOf(signedInfo: Element, surroundings: Surroundings): Reference[] {
  const read = (elements: Element[]): Reference[] => {
    if (elements.length > SIGNATURE_LIMITS.references) throw new NotIntact(UNCHECKED);

    return elements.map((element) => referenceOf(element, surroundings));
  };

  const direct = read(signedInfo.all('Reference'));
  const manifests = direct.flatMap(({ element }) =>
    element.name === 'Manifest' ? [element] : element.all('Manifest'),
  );
  const signedManifests = manifests.filter((manifest) => direct.some((reference) => covers(reference, manifest)));

  return [...direct, ...read(signedManifests.flatMap((manifest) => manifest.all('Reference')))];
}

export function covers({ element, without }: Selection, part: Element): boolean {
  return part.isWithin(element) && !without.some((omitted) => part.isWithin(omitted));
}

export function indexIds(root: Element): Surroundings['elementsWithId'] {
  const index = new Map<string, Element[]>();

  const visit = (element: Element): void => {
    for (const [name, id] of element.attributes) {
      if (!ID_ATTRIBUTE.test(name)) continue;

      const holders = index.get(id) ?? [];
      if (holders.at(-1) !== element) holders.push(element);
      index.set(id, holders);
    }

    element.children.forEach(visit);
  };

  visit(root);

  return (id) => index.get(id) ?? [];
}

function referenceOf(reference: Element, surroundings: Surroundings): Reference {
  const address = reference.attribute('URI') ?? '';
  const transforms = reference.all('Transforms', 'Transform');
  if (transforms.length > SIGNATURE_LIMITS.transforms) throw new NotIntact(UNCHECKED);

  const hash = digestOf(reference.at('DigestMethod'));
  const isDocument = address === '' || address === '#xpointer(/)';
  const element = isDocument ? surroundings.root : elementAt(address, surroundings);
  let omitted: Element[] = [];
  let encoding: Reference['encoding'] | undefined;

  for (const transform of transforms) {
    const algorithm = algorithmOf(transform);

    if (encoding === 'base64') throw new NotIntact(UNCHECKED);
    if (algorithm === `${DSIG}enveloped-signature`) omitted = [...omitted, surroundings.signature];
    else if (transform.at('XPath').exists) omitted = [...omitted, ...omittedByPath(transform, surroundings)];
    else if (encoding !== undefined) throw new NotIntact(UNCHECKED);
    else encoding = algorithm === `${DSIG}base64` ? 'base64' : canonicalisationOf(transform);
  }

  // Either would leave elements unsigned in a part that passes for signed.
  if (omitted.some((each) => element.isWithin(each))) throw new NotIntact(BROKEN);
  if (encoding === 'base64' && element.children.length > 0) throw new NotIntact(BROKEN);

  // Only an XPointer selects comments.
  encoding ??= DEFAULT_CANONICALISATION;
  if (encoding !== 'base64' && !address.startsWith('#xpointer(')) encoding = { ...encoding, withComments: false };

  const inside = new Set(omitted.filter((each) => each.isWithin(element)));
  const without = [...inside].filter((each) => !each.lineage.slice(1).some((ancestor) => inside.has(ancestor)));
  const digest = Buffer.from(reference.text('DigestValue') ?? '', 'base64');

  return { element, isDocument, without, encoding, hash, digest };
}

/** An address outside the file is never followed. An id that two elements have is how signatures are misdirected. */
function elementAt(address: string, { root, elementsWithId }: Surroundings): Element {
  const id = ID_POINTER.exec(address)?.[1] ?? address.slice(1);
  if (!address.startsWith('#') || id.startsWith('xpointer(')) throw new NotIntact(UNCHECKED);

  const [element, other] = elementsWithId(id).filter((each) => each.isWithin(root));
  if (element === undefined || other !== undefined) throw new NotIntact(BROKEN);

  return element;
}

/** A sender's XPath is never run. Those that only say "all but the signatures" are known by their text. */
function omittedByPath(transform: Element, { signature, signatures }: Surroundings): Element[] {
  const written = transform.all('XPath').map((path) => `${path.attribute('Filter') ?? ''}:${path.content}`);
  const expression = written.join().replace(/\s|(?<=::|\/\/)[\w-]+:/g, '');
  if (WITHOUT_SIGNATURES.includes(expression)) return signatures;

  // Anywhere but in an extension, this unsigned element could add its text to a field.
  const holder = signature.lineage.find(({ name }) => name === 'UBLDocumentSignatures');
  if (expression === WITHOUT_UBL_SIGNATURES && holder?.parent?.name === 'ExtensionContent') return [holder];

  throw new NotIntact(UNCHECKED);
}
