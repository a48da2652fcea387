import { Type } from 'typebox';
import { expect, test } from 'vitest';
import { withNamedSchemas } from '../../src/gateway/openapi-schemas.js';
import { Fields, ListOf, Named, Nullable, OneOf } from '../../src/gateway/schemas.js';
import { EVENT_TYPES } from '../../src/queue/events/raise.js';
import { raiseUnreachablePeers } from '../../src/queue/lanes/unreachable.js';
import { becomes, carry, sharedGateway, webhook } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { expectDescribed } from '../support/openapi.js';
import { ANA, BRUNO, pairByCode } from '../support/pairing.js';

const site = await sharedGateway({}, { advertised: true });
const json = (schema) => ({ content: { 'application/json': { schema } } });
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

function described(body, answer) {
  const post = { operationId: 'feedCat', requestBody: json(body), responses: { 200: json(answer) } };

  return withNamedSchemas({ paths: { '/cats': { post } }, webhooks: {}, components: {} }).components.schemas;
}

test('a named schema is stated once, an answer stays open to new values, and a name has one meaning', () => {
  const Cat = Named('Cat', { mood: OneOf(['calm']) });
  const schemas = described(
    Fields({ food: OneOf(['fish']) }),
    Type.Object({ cats: ListOf(Cat), first: Nullable({ ...Cat, description: 'If any.' }) }),
  );

  expect(Object.keys(schemas)).toEqual(['Cat', 'CatPage', 'FeedCatAnswer', 'FeedCatBody']);
  expect(schemas.FeedCatAnswer.properties).toEqual({
    cats: ref('CatPage'),
    first: { anyOf: [ref('Cat'), { type: 'null' }], description: 'If any.' },
  });
  expect(schemas.FeedCatBody).toMatchObject({ additionalProperties: false, properties: { food: { enum: ['fish'] } } });
  expect(schemas.Cat.properties.mood).toEqual({
    type: 'string',
    'x-extensible-enum': ['calm'],
    description: 'Known values: `calm`.',
  });

  expect(() => described(Fields({}), Type.Object({ one: Cat, other: Named('Cat', {}) }))).toThrow('named "Cat"');
});

test('every JSON body and answer has a name, and every event type a webhook', async () => {
  const { paths, webhooks } = await site.operator.get('/openapi.json');
  const operations = [...Object.values(paths), ...Object.values(webhooks)].flatMap(Object.values);
  const unnamed = operations.filter(({ requestBody, responses }) =>
    [requestBody, ...Object.values(responses)].some((message) =>
      Object.entries(message?.content ?? {}).some(([type, { schema }]) => type.endsWith('json') && !schema.$ref),
    ),
  );

  expect(unnamed.map(({ operationId }) => operationId)).toEqual([]);
  expect(Object.keys(webhooks)).toEqual(EVENT_TYPES);
  expect(paths['/v1/documents'].post.responses[202]).toMatchObject(json(ref('Document')));
});

// The tests of ledgers, mailboxes, retention and refused invitations check their own events in the same way.
test('real webhook calls are as described, and the feed has the same bodies', async () => {
  const api = await site.tenant();
  const [ana, bruno, absent] = [await site.company(ANA, api), await site.company(BRUNO, api), await site.company()];
  const [hook, gone] = [await webhook(api), await webhook(api, { events: ['peer.paired'] })];
  gone.respond = (response) => response.writeHead(410).end();

  await api.post(`/v1/webhooks/${hook.id}/test`);
  await pairByCode(ana, bruno);

  const { received } = await carry(ana, bruno, facturae());
  await api.post(`/v1/documents/${received.id}/invoice-status`, { status: 'paid', paidOn: '2026-01-31' });
  await ana.upload(facturae({ number: 'OTHER' }));

  await absent.trust(ana, { addresses: [site.main.address] });
  await absent.send(ana, 'x');

  const peer = await bruno.trust(absent);
  const stuck = await bruno.send(absent, 'x');
  await becomes(bruno, stuck, { lastError: expect.any(Object) });
  await site.sql(`update lanes set waiting_since = now() - interval '2 hours' where id = '${peer.split('/').at(-1)}'`);
  await raiseUnreachablePeers(site.main.queue);
  await api.post(`/v1/documents/${stuck.id}/give-up`);

  await expect
    .poll(() => [...new Set(hook.calls.map(({ type }) => type))].sort())
    .toEqual([
      ...['document.delivered', 'document.failed', 'document.filed', 'document.received', 'invoice.status_changed'],
      ...['peer.paired', 'peer.pending', 'peer.unreachable', 'webhook.disabled', 'webhook.test'],
    ]);

  const { webhooks } = await api.get('/openapi.json');
  const headers = webhooks['webhook.test'].post.parameters.map(({ name }) => name);

  expect(Object.keys(hook.calls[0].headers).filter((name) => name.startsWith('webhook-'))).toEqual(headers);
  expect(Object.keys(JSON.parse(hook.calls[0].raw))).toEqual(['type', 'timestamp', 'data']);
  expectDescribed(hook.calls);
  expectDescribed(await api.all('/v1/events?from=2020-01-01'));
});
