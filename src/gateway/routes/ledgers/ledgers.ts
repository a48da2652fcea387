import type { FastifyRequest } from 'fastify';
import { Type } from 'typebox';
import type { AuditRecord } from '../../../accounts/audit-record.js';
import { LIMITS } from '../../../base/limits.js';
import { getPeer } from '../../../peers/peers.js';
import type { QueueContext } from '../../../queue/context.js';
import {
  approveHealing,
  dismissDifferences,
  requestComparison,
  resumeHealing,
  withdrawApproval,
} from '../../../queue/ledger/decisions.js';
import { REASONS } from '../../../queue/ledger/ledgers.js';
import { ALARM_REASONS, getPeerLedger, LEDGER_STATES } from '../../../reports/ledger/peer-ledger.js';
import type { Peer } from '../../../store/generated/client.js';
import type { App, GatewayContext } from '../../context.js';
import { Fields, Named, Nullable, OneOf, Time } from '../../schemas.js';

const PATH = '/v1/companies/:id/peers/:peerId/ledger';

export const AlarmSchema = Named('LedgerAlarm', {
  reason: OneOf(ALARM_REASONS, 'Those without `partner_` are about this company.'),
  reportedBy: OneOf(['this_gateway', 'partner']),
});

const LedgerSchema = Named('Ledger', {
  state: OneOf(LEDGER_STATES),
  comparedAt: Nullable({ ...Time, description: 'When both directions had last been compared.' }),
  requestedAt: Nullable({
    ...Time,
    description: 'Set while a comparison that a user has asked for is still to be made.',
  }),
  approvedUntil: Nullable({
    ...Time,
    description: `Until when the peer may be given what is older than ${LIMITS.healing.days} days.`,
  }),
  needsAttention: Type.Boolean({ description: 'It has an alarm, or differences that have not been dismissed.' }),
  alarms: Type.Array(AlarmSchema, { description: 'While there is any, nothing is healed.' }),
  sent: Type.Integer({ description: "The documents here that have this peer's receipt." }),
  received: Type.Integer({ description: 'Those for which it has our receipt.' }),
  healing: Type.Integer({ description: 'How many are on their way back.' }),
  differing: Type.Integer({ description: 'How many could not be healed.' }),
  differences: Type.Array(
    Type.Object({
      direction: OneOf(['outbound', 'inbound'], 'Inbound ones are as the peer has reported them.'),
      senderDocumentId: Type.String(),
      documentId: Nullable(Type.String({ description: 'Its id here, if it is here.' })),
      filename: Nullable(Type.String()),
      missing: Type.Unsafe<'here' | 'at_partner' | null>({
        type: ['string', 'null'],
        enum: ['here', 'at_partner', null],
      }),
      reason: OneOf(REASONS),
    }),
    { description: `The first ${LIMITS.healing.listed} of each direction.` },
  ),
});

interface Action {
  method: 'POST' | 'PUT' | 'DELETE';
  path: string;
  operationId: string;
  summary: string;
  act: (queue: QueueContext, peer: Peer, audit: AuditRecord) => Promise<void>;
}

const ACTIONS: Action[] = [
  {
    method: 'POST',
    path: 'compare',
    operationId: 'compareLedger',
    summary: 'Compare the two ledgers now, or when the peer next connects',
    act: requestComparison,
  },
  {
    method: 'POST',
    path: 'resume',
    operationId: 'resumeHealing',
    summary: 'After an alarm: say that each side runs only once, and heal',
    act: resumeHealing,
  },
  {
    method: 'PUT',
    path: 'approval',
    operationId: 'approveHealing',
    summary: `Let the peer have lost documents of any age, for ${LIMITS.healing.approvalDays} days`,
    act: approveHealing,
  },
  {
    method: 'DELETE',
    path: 'approval',
    operationId: 'withdrawHealingApproval',
    summary: 'Withdraw that approval',
    act: withdrawApproval,
  },
  {
    method: 'PUT',
    path: 'dismissal',
    operationId: 'dismissDifferences',
    summary: 'Say that the present differences need no more attention',
    act: (queue, peer, audit) => dismissDifferences(queue, peer, true, audit),
  },
  {
    method: 'DELETE',
    path: 'dismissal',
    operationId: 'undismissDifferences',
    summary: 'Undo that dismissal',
    act: (queue, peer, audit) => dismissDifferences(queue, peer, false, audit),
  },
];

export function ledgerRoutes(app: App, { queue }: GatewayContext): void {
  const { store } = queue;

  const shared = {
    tags: ['Peers'],
    params: Type.Object({ id: Type.String(), peerId: Type.String() }),
    querystring: Fields({}),
    response: { 200: LedgerSchema },
  };

  const peerOf = ({
    tenantId,
    params,
  }: Pick<FastifyRequest, 'tenantId'> & { params: { id: string; peerId: string } }): Promise<Peer> =>
    getPeer(store, { tenantId, companyId: params.id, id: params.peerId });

  app.get(
    PATH,
    {
      schema: {
        ...shared,
        operationId: 'getLedger',
        summary: 'Whether the peer has exactly what was exchanged with it, and what differs',
      },
    },
    async (request) => getPeerLedger(store, await peerOf(request)),
  );

  for (const { method, path, operationId, summary, act } of ACTIONS) {
    app.route({
      method,
      url: `${PATH}/${path}`,
      schema: { ...shared, operationId, summary },
      async handler(request) {
        const peer = await peerOf(request);
        await act(queue, peer, request.audit);

        return getPeerLedger(store, peer);
      },
    });
  }
}
