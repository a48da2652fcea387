import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { SIGNATURE_LIMITS } from '../../src/invoice/limits.js';
import { InvoiceReader } from '../../src/invoice/reader.js';
import { read } from './samples.js';
import { readWhole } from './whole-samples.js';
import {
  append,
  base64,
  cms,
  DSIG,
  enveloped,
  ENVELOPED,
  EXCLUSIVE,
  reference,
  signature,
  SIGNER,
  zip,
} from './wrapper-builder.js';

const reader = new InvoiceReader();
afterAll(() => reader.close());

const record = (number = 'F-1', attributes = '') =>
  `<v:RegistroAlta xmlns:v="urn:v"${attributes}>\n<v:IDFactura><v:NumSerieFactura>${number}</v:NumSerieFactura></v:IDFactura>\n` +
  '<v:NombreRazonEmisor>Muñoz</v:NombreRazonEmisor><v:ImporteTotal>121</v:ImporteTotal></v:RegistroAlta>';
const soap = (content: string) =>
  `<s:Envelope xmlns:s="urn:s" xmlns:unused="urn:u" xml:lang="es"><s:Body>${content}</s:Body></s:Envelope>`;
const object = (content: string) => `<Object xmlns="${DSIG}" Id="o">${content}</Object>`;
const enveloping = (content: string) => signature(reference('#o', object(content)), object(content));
const filter = (path: string) =>
  `<Transform Algorithm="http://www.w3.org/TR/1999/REC-xpath-19991116"><XPath>${path}</XPath></Transform>`;

const SIGNED = enveloped(record());
const OWN_SIGNATURE = signature(reference('', record(), ENVELOPED));
const STYLESHEET = '<?xml-stylesheet href="a.xsl"?>\n';
const WITH_ID = record('F-1', ' Id="r"');
const BY_ID = reference('#r', WITH_ID, `<Transform Algorithm="${EXCLUSIVE}"></Transform>`);
const AS_BASE64 = reference('#c', record(), `<Transform Algorithm="${DSIG}base64"></Transform>`);
const LONG = record().replace('\n', `<v:Nota>${'ñ€'.repeat(20_000)}</v:Nota>`);
const UBL_PATH =
  'count(ancestor-or-self::sig:UBLDocumentSignatures | here()/ancestor::sig:UBLDocumentSignatures[1]) &gt; ' +
  'count(ancestor-or-self::sig:UBLDocumentSignatures)';
const extended = (content: string) => append(record(), `<ExtensionContent>${content}</ExtensionContent>`);
const UBL_SIGNATURES = `<UBLDocumentSignatures>${signature(reference('', extended(''), filter(UBL_PATH)))}</UBLDocumentSignatures>`;

const CASES: Record<string, Record<string, string | Buffer>> = {
  none: {
    'no signature': record(),
    "UBL's own Signature": append(record('F-1', ` xmlns:ds="${DSIG}"`), '<v:Signature/>'),
  },
  intact: {
    'an enveloped signature': SIGNED,
    'a declaration, a comment and Windows line ends': `<?xml version="1.0"?>\n<!-- a -->${SIGNED}`.replaceAll(
      '\n',
      '\r\n',
    ),
    'UTF-16': Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${SIGNED}`, 'utf16le'),
    'Latin-1': Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${SIGNED}`, 'latin1'),
    'a stylesheet': enveloped(STYLESHEET + record()),
    'an envelope added later': soap(SIGNED),
    'a long text in an envelope': soap(enveloped(LONG)),
    'a namespace moved to the envelope': `<Body xmlns:v="urn:v">${SIGNED.replace(' xmlns:v="urn:v"', '')}</Body>`,
    'a signature beside it': soap(WITH_ID + signature(BY_ID)),
    'a signature around it': enveloping(record()),
    'a signature around its base64': enveloping(base64(record())),
    "AutoFirma's wrapper": `<AFIRMA><CONTENT Id="c">${base64(record())}</CONTENT>${signature(AS_BASE64)}</AFIRMA>`,
    'the XPath for "no signatures"': enveloped(record(), filter('not(ancestor-or-self::ds:Signature)')),
    "UBL's XPath": extended(UBL_SIGNATURES),
    'CAdES around an intact one': cms(SIGNED),
  },
  broken: {
    'a changed amount': SIGNED.replace('>121<', '>921<'),
    'indenting after signing': SIGNED.replace('\n', '\n  '),
    'a stylesheet added later': STYLESHEET + SIGNED,
    'a digest made to fit': append(
      record('F-2'),
      OWN_SIGNATURE.replace(/<Reference.*Reference>/, reference('', record('F-2'), ENVELOPED)),
    ),
    'the signed invoice hidden in the signature': append(record('F-2'), signature(BY_ID, object(WITH_ID))),
    'the signed invoice hidden beside it': soap(`${record('F-2')}<Hidden>${SIGNED}</Hidden>`),
    'an id used twice': soap(`${WITH_ID}<Other Id="r"/>${signature(BY_ID)}`),
    'no references': append(record(), signature('')),
    'an intact wrapper around a broken one': enveloping(base64(SIGNED.replace('>121<', '>921<'))),
  },
  unchecked: {
    'an unknown signature algorithm': SIGNED.replace('ecdsa-sha256', 'gost'),
    'an unknown digest': SIGNED.replace('#sha512', '#whirlpool'),
    'another XPath': enveloped(record(), filter('not(ancestor-or-self::v:ImporteTotal)')),
    'an external reference': append(record(), signature(reference('other.xml', ''))),
    'no certificate': SIGNED.replace(/<KeyInfo>.*<\/KeyInfo>/, ''),
    'a DTD': `<!DOCTYPE a>${SIGNED}`,
    'too many transforms': enveloped(record(), ENVELOPED.repeat(SIGNATURE_LIMITS.transforms + 1)),
    'too many references': soap(WITH_ID + signature(BY_ID.repeat(SIGNATURE_LIMITS.references + 1))),
    'too many signatures': append(record(), OWN_SIGNATURE.repeat(SIGNATURE_LIMITS.signatures + 1)),
    CAdES: cms(record()),
  },
};

for (const [state, files] of Object.entries(CASES)) {
  test.each(Object.entries(files))(`an invoice with %s is ${state}`, async (_, content) => {
    const seal = { signature: state, signer: state === 'intact' ? SIGNER : null };

    expect((await read(reader, content)).facts).toMatchObject([seal]);
    expect(await readWhole(reader, content, 0)).toMatchObject(seal);
  });
}

test('each record of a batch is judged by its own signature', async () => {
  const many = Array.from({ length: 200 }, (_, index) => enveloped(record(`N-${index}`)));
  const { facts } = await read(reader, soap([SIGNED.replace('>121<', '>9<'), record(), ...many].join('')));

  expect(facts.map((each) => each.signature)).toEqual(['broken', 'none', ...many.map(() => 'intact')]);
});

test('an invoice added to a wrapper does not share its signature', async () => {
  const { facts } = await read(reader, append(enveloping(record()), `<Object>${record('F-2')}</Object>`));

  expect(facts.map((each) => each.signature)).toEqual(['intact', 'broken']);
});

test('a signature moved into a field adds nothing to its value', async () => {
  const moved = record().replace('>121<', `>1${append(OWN_SIGNATURE, '<Object>000</Object>')}21<`);

  expect(await read(reader, moved)).toMatchObject({ invoices: [{ total: '121' }], facts: [{ signature: 'intact' }] });
});

test('of two copies in a ZIP, the signed one is read', async () => {
  const { facts } = await read(reader, await zip({ 'a.xml': record(), 'a.xsig': SIGNED }));

  expect(facts).toMatchObject([{ signature: 'intact' }]);
});

test('no changed character gives another invoice that is intact', async () => {
  const { invoices: original } = await read(reader, SIGNED);
  const samples = fc.constantFrom(SIGNED, soap(SIGNED), enveloping(record()));

  await fc.assert(
    fc.asyncProperty(samples, fc.nat(), fc.constantFrom(...'0aZ <>"#:/='), async (sample, place, character) => {
      const at = place % sample.length;
      const { invoices, facts, reason } = await read(reader, sample.slice(0, at) + character + sample.slice(at + 1));

      expect(reason?.code).not.toBe('reader_failed');
      expect(facts[0]?.signature === 'intact' ? invoices : original).toEqual(original);
    }),
    { seed: 17, numRuns: 400 },
  );
});
