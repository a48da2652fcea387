import { Type } from 'typebox';
import { getCompany } from '../../accounts/companies.js';
import { LIMITS } from '../../base/limits.js';
import { readEmail } from '../../base/read-email.js';
import { STEP_KINDS, testConnection } from '../../peers/connection-tests.js';
import { listPresences, listWorkerNetworks } from '../../peers/network-state.js';
import { readDeviceId } from '../../peers/peers.js';
import { testersOf } from '../../queue/context.js';
import { getCompanyAddresses } from '../../reports/company-addresses.js';
import type { App, GatewayContext } from '../context.js';
import { OpenQuery, TextFilter } from '../list-filters.js';
import { Fields, IdParams, Named, Nullable, OneOf, PAGE_QUERY, Time } from '../schemas.js';

const tags = ['Network'];
const MAX_PEERS_TESTED = 5;
const Text = Nullable(Type.String());

export const ConnectionTestSchema = Named('ConnectionTest', {
  peerId: Type.String(),
  companyId: Type.String(),
  deviceId: Type.String(),
  ok: Type.Boolean({
    description:
      'Whether a session is open, so that documents flow unless sending is paused. Some steps may have failed all the same.',
  }),
  steps: Type.Array(
    Type.Object({
      step: Type.String(),
      outcome: OneOf(['ok', 'failed', 'skipped']),
      detail: Type.String(),
      advice: Text,
      kind: OneOf(STEP_KINDS),
      target: Nullable(Type.String({ description: "The discovery server, the address, or the session's transport." })),
      code: Nullable(
        Type.String({
          description:
            'Of a failure, or of an address that may not be dialled: the `lastError.code` that a waiting document would show.',
        }),
      ),
    }),
  ),
});

const WorkerSchema = Named('NetworkWorker', {
  id: Type.String(),
  natType: Type.String({
    description: '`unknown`, `none`, `full_cone`, `restricted`, `port_restricted`, `symmetric` or `blocked`.',
  }),
  advertisedAddresses: Type.Array(Type.String(), { description: 'VALIJA_ADVERTISE: where partners should dial.' }),
  externalIp: Text,
  stunCheckedAt: Nullable(Time),
  mappings: Type.Array(
    Type.Object({
      protocol: Type.String(),
      internalPort: Type.Integer(),
      externalPort: Type.Integer(),
      expiresAt: Time,
    }),
  ),
  localDiscovery: Type.Object({ ipv4: Type.Boolean(), ipv6: Type.Boolean() }),
  host: Type.Optional(Type.String({ description: 'This and the fields after it are shown to the operator only.' })),
  listenAddresses: Type.Optional(Type.Array(Type.String())),
  companyPorts: Type.Optional(Type.Array(Type.Object({ port: Type.Integer(), error: Text }))),
  stunError: Type.Optional(Text),
  mappingError: Type.Optional(Text),
});

const PresenceSchema = Named('CompanyPresence', {
  id: Type.String(),
  deviceId: Type.String(),
  port: Nullable(Type.Integer()),
  workerId: Nullable(Type.String({ description: 'The worker that announces it and holds its relay join.' })),
  addresses: Type.Array(Type.String(), { description: 'As announced. A server puts what it sees for `0.0.0.0`.' }),
  relay: Nullable(Type.Object({ address: Text, joinedAt: Nullable(Time), error: Text })),
  announcements: Type.Array(Type.Object({ server: Type.String(), at: Time, error: Text, nextAt: Time })),
});

const CompanyAddressesSchema = Named('CompanyAddresses', {
  addresses: Type.Array(Type.String(), {
    description:
      'To give to a partner: advertised ones, a public or mapped port, and its relay. Empty if none is known.',
  }),
  ports: Type.Array(Type.Integer(), { description: 'At which workers listen for it.' }),
  discovery: Type.Object(
    { local: Type.Boolean(), global: Type.Boolean() },
    { description: 'Whether it is announced on the local network, and at a discovery server.' },
  ),
});

export function networkRoutes(app: App, { queue }: GatewayContext): void {
  const { store } = queue;

  app.get(
    '/v1/network',
    {
      schema: {
        operationId: 'getNetwork',
        tags,
        summary: "Each worker's NAT and port mappings, and a page of companies with their announcements and relay",
        querystring: OpenQuery(PAGE_QUERY, { companyId: TextFilter('Only this company.') }),
        response: {
          200: Named('Network', {
            workers: Type.Array(WorkerSchema),
            companies: Type.Array(PresenceSchema),
            nextCursor: Text,
          }),
        },
      },
    },
    async ({ caller, query, report }) => {
      const workers = await listWorkerNetworks(store);
      const { data, nextCursor } = await report((lent) => listPresences(lent, caller, query));

      return {
        workers: workers.map((worker) => {
          const { id, advertisedAddresses, natType, externalIp, stunCheckedAt, mappings, localDiscovery } = worker;

          return caller
            ? { id, advertisedAddresses, natType, externalIp, stunCheckedAt, mappings, localDiscovery }
            : worker;
        }),
        companies: data.map(({ status, ...company }) => ({
          ...company,
          addresses: [],
          relay: null,
          announcements: [],
          ...status,
        })),
        nextCursor,
      };
    },
  );

  app.get(
    '/v1/companies/:id/addresses',
    {
      schema: {
        operationId: 'getCompanyAddresses',
        tags,
        summary: 'Where partners can reach a company',
        params: IdParams,
        querystring: Fields({}),
        response: { 200: CompanyAddressesSchema },
      },
    },
    async ({ tenantId, params, report }) => {
      const company = await getCompany(store, tenantId, params.id);

      return report((lent) => getCompanyAddresses(lent, company));
    },
  );

  app.post(
    '/v1/network/tests',
    {
      schema: {
        operationId: 'testPeers',
        tags,
        summary: `Test the connection to a peer of any tenant: by its id, or the first ${MAX_PEERS_TESTED} with a Device ID or an e-mail address`,
        body: Fields({ peer: Type.String({ maxLength: LIMITS.nameLength }) }),
        response: { 200: Type.Object({ data: Type.Array(ConnectionTestSchema) }) },
      },
    },
    async ({ body: { peer }, audit }) => {
      const where = peersNamed(peer);
      const peers = await store.prisma.peer.findMany({ where, orderBy: { id: 'asc' }, take: MAX_PEERS_TESTED });

      const tests = peers.map((each) => testConnection(queue.store, each, testersOf(queue), audit));

      return { data: await Promise.all(tests) };
    },
  );
}

function peersNamed(text: string): Partial<Record<'id' | 'email' | 'deviceId', string>> {
  if (text.includes('@')) return { email: readEmail('peer', text) };

  return text.startsWith('peer_') ? { id: text } : { deviceId: readDeviceId(text) };
}
