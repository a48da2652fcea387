import type { FastifyRequest } from 'fastify';
import type { Caller } from '../../accounts/callers.js';
import { FairQueue } from '../../base/fair-queue.js';
import { subscriberOf } from '../../base/networks.js';
import type { App } from '../context.js';
import type { ClientLimits } from './client-limits.js';
import { Connections } from './connections.js';
import type { OpenRequest, TakeTurn } from './open-request.js';
import { Places } from './places.js';
import { logRefusedClients } from './refusal-log.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** Every request has it but those of `MONITORING`. */
    open: OpenRequest;
  }
}

/** Never refused, and never counted: a process that is full must still be seen to be alive. */
const MONITORING = new Set(['getHealth', 'getReadiness', 'getMetrics']);

/** The operations that hold so much memory that they have limits of their own. */
const HEAVY: Record<string, 'exports' | 'moves' | undefined> = {
  exportDocuments: 'exports',
  exportOriginals: 'exports',
  exportInvoices: 'exports',
  exportInvoiceOriginals: 'exports',
  exportQuarter: 'exports',
  exportBooks: 'exports',
  getBook: 'exports',
  closeQuarter: 'exports',
  reopenQuarter: 'exports',
  exportCompaniesCsv: 'exports',
  exportPeersCsv: 'exports',
  exportCompany: 'moves',
  importCompany: 'moves',
};

const WHOLE_PROCESS = '';

/** Bounds what one address, and all together, may hold open. Add it to the root scope: it must precede authentication. */
export function admitByAddress(app: App, limits: ClientLimits): void {
  const connections = new Connections(app.server, limits);
  const ofAddress = new Places(limits.requests.address, 'One IP address', 'requests');
  const ofProcess = new Places(limits.requests.process, 'This gateway', 'requests');

  app.decorateRequest('open');
  logRefusedClients(app);

  app.addHook('onRequest', (request, reply, done) => {
    if (MONITORING.has(operationOf(request))) return done();

    const address = subscriberOf(request.ip);

    // Both are checked first, so that a refused request does not keep its connection from being closed to make room.
    ofAddress.requireRoom(address);
    ofProcess.requireRoom(WHOLE_PROCESS);

    request.open = connections.open(reply.raw);
    request.open.hold(ofAddress.take(address));
    request.open.hold(ofProcess.take(WHOLE_PROCESS));
    done();
  });
}

/** Bounds what one key and one tenant may hold open. Add it after `requireAccess`. */
export function admitByCaller(app: App, limits: ClientLimits): void {
  const requests = callerPlaces({ ...limits.requests, process: Infinity }, 'requests');
  const heavy = {
    exports: callerPlaces(limits.exports, 'exports'),
    moves: callerPlaces(limits.moves, 'exports or imports of a company'),
  };

  // Apart, so that a key's slow uploads do not hold up its reads, nor the reverse.
  const readingTurn = callerTurns(limits.turns);
  const uploadingTurn = callerTurns(limits.turns);

  app.addHook('onRequest', (request, _reply, done) => {
    const { caller, open, method } = request;
    if (!caller) return done();

    const kind = HEAVY[operationOf(request)];

    requests(open, caller);
    if (kind) heavy[kind](open, caller);

    const turn = method === 'GET' ? readingTurn : hasLargeBody(request, limits) ? uploadingTurn : undefined;

    if (turn) open.holdTurn(turn(caller)).then(() => done(), done);
    else done();
  });
}

function callerPlaces(most: ClientLimits['exports'], what: string): (open: OpenRequest, caller: Caller) => void {
  const ofKey = new Places(most.key, 'One API key or user', what);
  const ofTenant = new Places(most.tenant, 'One tenant', what);
  const ofProcess = new Places(most.process, 'This gateway', what);

  return (open, { actor, tenantId }) => {
    open.hold(ofKey.take(actor.id ?? ''));
    open.hold(ofTenant.take(tenantId));
    open.hold(ofProcess.take(WHOLE_PROCESS));
  };
}

/** There is no total, so that no tenant ever waits for another's slow clients. */
function callerTurns(most: ClientLimits['turns']): (caller: Caller) => TakeTurn {
  const ofKey = new FairQueue(Infinity, most.key);
  const ofTenant = new FairQueue(Infinity, most.tenant);

  return ({ actor, tenantId }) =>
    async (signal) => {
      const endKeys = await ofKey.take(actor.id ?? '', signal);
      const endTenants = await ofTenant.take(tenantId, signal).catch((error: unknown) => {
        endKeys();
        throw error;
      });

      return () => {
        endTenants();
        endKeys();
      };
    };
}

/** A body of unknown length, or a compressed one, may turn out large. */
function hasLargeBody({ headers }: FastifyRequest, { smallBodyBytes }: ClientLimits): boolean {
  const isOfUnknownSize = 'transfer-encoding' in headers || 'content-encoding' in headers;

  return isOfUnknownSize || Number(headers['content-length']) > smallBodyBytes;
}

function operationOf(request: FastifyRequest): string {
  return request.routeOptions.schema?.operationId ?? '';
}
