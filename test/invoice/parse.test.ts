import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Element } from '../../src/invoice/xml/element.js';
import { parseAny } from '../../src/invoice/xml/parse-any.js';
import { parsePlain } from '../../src/invoice/xml/parse-plain.js';

const PLAIN = `<Invoice xmlns="urn:i" xmlns:a="urn:a">
  <a:Line n="1" m='2 &lt;\t3'><ID><![CDATA[<1>\r&]]></ID><Item><Name>Piña &amp;\r\n&#x72;on</Name><Empty n = "y" /></Item></a:Line>
  <!-- a - b --><Note>x > y</Note>
</Invoice>
<!--end-->`;

/** Blanks alone are no text. */
function shapeOf(element: Element): unknown {
  const { prefix, name, namespace, children, content } = element;
  const inside = children.length > 0 ? children.map(shapeOf) : content.trim() && content;

  return [prefix, name, namespace.trim(), element.attribute('n'), element.attribute('m'), inside];
}

const byLibxml2 = (text: string) => shapeOf(parseAny({ text, rootOffset: 0 }));

test('plain XML is parsed without libxml2', () => {
  const root = parsePlain(PLAIN, 0);

  expect(root?.text('Line', 'Item', 'Name')).toBe('Piña &\nron');
  expect(root?.at('Line').attribute('m')).toBe('2 < 3');
  expect(root?.at('Line').namespace).toBe('urn:a');
});

test.each(['x <![CDATA[>]]> y', 'x <b>></b> y', 'x <!---->> y', 'x <?pi?>> y'])('%s is left to libxml2', (note) => {
  const text = PLAIN.replace('x > y', note);

  expect(parsePlain(text, 0)).toBeNull();
  expect(parseAny({ text, rootOffset: 0 }).text('Note')).toBe('x > y');
});

test('whatever is done to a document, libxml2 accepts all that the plain parser does, with the same tree', () => {
  const marks = [
    ...'<>/&;"\'= :-]1a#\0\r\n\x0b\ufffe\xa0😀',
    ...['', '<!--', '-->', '--', '<![CDATA[', ']]>', '<?', '?>', ' n="3"', '<ID>', '</ID>', '<a:b/>', '<b/>'],
    ...['&#0;', '&#13;', '&#xD800;', '&#xFFFF;', '&#1114112;', '&euro;', '&quot;'],
  ];
  const edits = fc.array(fc.tuple(fc.nat(PLAIN.length), fc.nat(2), fc.constantFrom(...marks)), { maxLength: 3 });
  const counts = { plain: 0, other: 0 };

  fc.assert(
    fc.property(edits, (changes) => {
      const text = changes
        .reduce((xml, [at, cut, mark]) => xml.slice(0, at) + mark + xml.slice(at + cut), PLAIN)
        .toWellFormed();
      const root = parsePlain(text, 0);
      counts[root === null ? 'other' : 'plain'] += 1;

      if (root !== null) expect(shapeOf(root)).toEqual(byLibxml2(text));
    }),
    { seed: 7, numRuns: 5000 },
  );

  expect(Math.min(counts.plain, counts.other)).toBeGreaterThan(1000);
});
