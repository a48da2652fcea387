import fc from 'fast-check';
import { ParseOption, XmlDocument } from 'libxml2-wasm';
import { expect, test } from 'vitest';
import { abridge } from '../../src/invoice/xml/abridge.js';
import { readXml } from '../../src/invoice/xml/read-xml.js';
import { tag, ubl } from './samples.js';

const LINE = `<a:InvoiceLine n="1" m='2'><ID>1</ID><Item><Name>Piña &amp; ron</Name><Empty x="y" /></Item></a:InvoiceLine>`;
const abridged = (xml: string) => abridge(Buffer.from(xml)).toString();

function isWellFormed(xml: string, option = ParseOption.XML_PARSE_NOERROR): boolean {
  try {
    XmlDocument.fromBuffer(Buffer.from(xml), { option }).dispose();

    return true;
  } catch {
    return false;
  }
}

test('plain lines go, and what is read stays', () => {
  expect(abridged(tag('Invoice', '<ID>ñ</ID>', LINE, LINE, '<Note/>'))).toBe(
    '<Invoice><ID>ñ</ID>\n<_/><Note/></Invoice>',
  );
});

test.each([
  `<!--${LINE}-->`,
  `<ID><![CDATA[${LINE}]]></ID>`,
  `<?note ${LINE}?>`,
  LINE.replace('&amp;', '&#38;'),
  LINE.replaceAll('InvoiceLine', 'InvoiceLines'),
])('%s is left to the parser', (xml) => {
  expect(abridged(xml)).toBe(xml);
});

test.each([
  ['&amp;', '&'],
  ['&amp;', '&euro;'],
  ['&amp;', ']]>'],
  ['&amp;', '\u0001'],
  ['&amp;', '\uffff'],
  ['</ID>', '</Id>'],
  ['</Item>', ''],
  [" m='2'", " n='2'"],
  [" m='2'", "m='2'"],
  [" m='2'", " m='<'"],
  [" m='2'", ' m=2'],
])('a line in which %j has become %j is reported, with its own line number', (sound, broken) => {
  const xml = ubl({ extra: `${LINE}\n${LINE}\n${LINE.replace(sound, broken)}` });
  const line = xml.split('\n').length - 1;

  expect(readXml(Buffer.from(xml)).reason).toEqual({
    code: 'malformed',
    message: expect.stringContaining(`at line ${line}:`),
  });
});

test('whatever is done to an invoice, abridging neither hides a flaw nor makes one', () => {
  const whole = tag('Invoice', LINE, `<Note a="b">x</Note><!--c-->`, LINE, tag('Signature/Value', 'AAAA')).replace(
    '>',
    ' xmlns:a="urn:a">',
  );
  const marks = [
    '',
    ...'<>/&;"\'= :-]1a\0\ufffe',
    '<!--',
    '-->',
    '<![CDATA[',
    ']]>',
    '<?',
    '?>',
    ' n="3"',
    '<ID>',
    LINE,
  ];
  const edits = fc.array(fc.tuple(fc.nat(whole.length), fc.nat(2), fc.constantFrom(...marks)), { maxLength: 3 });
  const seen = new Set();

  fc.assert(
    fc.property(edits, (changes) => {
      const xml = changes.reduce((text, [at, cut, mark]) => text.slice(0, at) + mark + text.slice(at + cut), whole);
      const verdict = isWellFormed(abridged(xml));
      seen.add(verdict);

      // After an undeclared prefix, libxml2 overlooks whatever follows the root. Only its strict verdict is exact.
      expect(isWellFormed(xml, verdict ? undefined : ParseOption.XML_PARSE_DEFAULT)).toBe(verdict);
    }),
    { seed: 7, numRuns: 3000 },
  );

  expect(seen.size).toBe(2);
});
