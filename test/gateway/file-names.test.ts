import { expect, test } from 'vitest';
import { carry, pair, sharedGateway } from '../support/fixtures.js';
import { unzip } from '../support/zip.js';
import { formFilename } from '../../src/gateway/bodies/form-filename.js';

const site = await sharedGateway();
const filename = `x${'😀'.repeat(254)}`;

function form(name) {
  const body = new FormData();
  body.set('file', new Blob(['hola']), name);

  return body;
}

test.each([
  ['in the query', 'hola', { filename }],
  ['in a form', form(filename), {}],
  ['in a form that makes it too long', form(`${filename}😀`), {}],
])('a file name of 255 wide characters, given %s, arrives whole', async (_, body, options) => {
  const { sender, receiver } = await pair(site, site);

  const { sent, received } = await carry(sender, receiver, body, options);
  const { headers } = await receiver.api.request('GET', `/v1/documents/${received.id}/content`);
  const evidence = await sender.api.request('GET', `/v1/documents/${sent.id}/evidence`);

  expect([sent.filename, received.filename]).toEqual([filename, filename]);
  expect(headers.get('content-disposition')).toContain(`filename*=UTF-8''${encodeURIComponent(filename)}`);
  expect(Object.keys(await unzip(evidence.bytes))).toContainEqual(expect.stringMatching(/^[ -~]+😀+$/u));
});

test.each([
  ['=?utf-8?B?YWE/w7EueG1s?=', 'aa?ñ.xml'],
  ['=?ISO-8859-1?Q?Mu=F1oz_1?= =?utf-8?q?=2Exml?=', 'Muñoz 1.xml'],
  ['=?utf-8?Q?..=2Fa=0A.xml?=', 'a\ufffd.xml'],
  ['=?unknown?Q?a?=', '=?unknown?Q?a?='],
  ['C:\\facturas\\a.xml', 'a.xml'],
  ['..', undefined],
])("a form's file name %s is %s", (written, name) => {
  expect(formFilename(written)).toBe(name);
});
