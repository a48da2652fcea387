import { Type } from 'typebox';
import { requireCompany } from '../../../accounts/companies.js';
import { invalidField, Problem } from '../../../base/problem.js';
import { addSenderAsPeer } from '../../../lifecycle/mailboxes/sender-as-peer.js';
import {
  admitSender,
  approveFiles,
  assignFiles,
  decideOnSender,
  discardFiles,
  requireSome,
  setDismissed,
} from '../../../queue/mailboxes/decisions.js';
import { fetchAgain } from '../../../queue/mailboxes/refetch.js';
import { getMail, type ShownMail } from '../../../reports/mail/mails.js';
import type { App, GatewayContext } from '../../context.js';
import { Fields, IdParams, Name, Named, NoContent, Nullable, TaxId } from '../../schemas.js';
import { MailSchema } from './schemas.js';

const MAX_FILE_IDS = 1500;

const COMMON = { tags: ['Mailboxes'], params: IdParams, querystring: Fields({}), response: { 200: MailSchema } };
const DECISION = {
  ...COMMON,
  response: {
    200: Named('MailDecision', { files: Type.Integer({ description: 'How many files this has decided on.' }) }),
  },
};

const fileIds = Type.Optional(
  Type.Array(Type.String(), { minItems: 1, maxItems: MAX_FILE_IDS, description: 'Only these files. Default: all.' }),
);
const Place = Nullable(Type.String({ description: 'The company for which the files wait, or null for the tray.' }));

const Approval = Fields({
  companyId: Type.String(),
  fileIds,
  always: Type.Optional(Type.Boolean({ description: 'Approves the address, and files all that waits from it.' })),
  peer: Type.Optional({
    ...Fields({ name: Type.Optional(Nullable(Name)), taxId: Type.Optional(Nullable(TaxId)) }),
    description: 'Makes the address a peer, and files all that waits from it.',
  }),
});

const Discarding = Fields({
  companyId: Place,
  fileIds,
  allFromSender: Type.Optional(Type.Boolean({ description: 'Discards all that waits there from this address.' })),
  block: Type.Optional(Type.Boolean({ description: 'Likewise, and blocks the address for the company.' })),
});

const Assignment = Fields({
  companyId: Type.String({ description: 'The company that gets the files.' }),
  fromCompanyId: Type.Optional(Place),
  fileIds,
  approve: Type.Optional(Type.Boolean({ description: 'Files them even if that company does not know the sender.' })),
});

export function mailDecisionRoutes(app: App, { queue }: GatewayContext): void {
  const { store } = queue;

  app.post(
    '/v1/mails/:id/approve',
    {
      schema: {
        ...DECISION,
        operationId: 'approveMail',
        summary: 'File what waits of it for one company',
        body: Approval,
      },
    },
    async ({ member, tenantId, params, body: { companyId, fileIds, always, peer }, audit }) => {
      const mail = await getMail(store, member, params.id);
      await requireCompany(store, member, companyId);

      if (!always && !peer) {
        return {
          files: requireSome(await approveFiles(queue, { tenantId, companyId, mailId: mail.id, fileIds }, audit)),
        };
      }

      const sender = { tenantId, companyId, address: senderOf(mail, fileIds) };
      if (peer) await addSenderAsPeer(queue, sender, peer, audit);

      return always
        ? decideOnSender(queue, sender, 'approved', audit)
        : { files: await admitSender(queue, sender, audit) };
    },
  );

  app.post(
    '/v1/mails/:id/discard',
    {
      schema: {
        ...DECISION,
        operationId: 'discardMail',
        summary: 'Discard what waits of it for one company, or in the tray. It stays in the mailbox',
        body: Discarding,
      },
    },
    async ({ member, tenantId, params, body: { companyId, fileIds, allFromSender, block }, audit }) => {
      const mail = await getMail(store, member, params.id);

      if (companyId !== null) await requireCompany(store, member, companyId);
      else if (member.companyIds) throw new Problem('forbidden', 'The tray needs access to all companies.');

      if (!block) {
        const which = allFromSender ? { address: senderOf(mail, fileIds) } : { mailId: mail.id, fileIds };

        return { files: requireSome(await discardFiles(queue, { tenantId, companyId, ...which }, audit)) };
      }

      if (companyId === null) {
        throw invalidField(
          { field: 'block', rule: 'not_allowed' },
          'An address is blocked for a company, and not for the tray.',
        );
      }

      return decideOnSender(queue, { tenantId, companyId, address: senderOf(mail, fileIds) }, 'blocked', audit);
    },
  );

  app.post(
    '/v1/mails/:id/assign',
    {
      schema: {
        ...DECISION,
        operationId: 'assignMail',
        summary: 'Give a company the files that wait in the tray, or for another company',
        body: Assignment,
      },
    },
    async ({
      member,
      tenantId,
      params,
      body: { companyId, fromCompanyId = null, fileIds, approve = false },
      audit,
    }) => {
      const { id: mailId } = await getMail(store, member, params.id);
      for (const id of [companyId, fromCompanyId]) if (id !== null) await requireCompany(store, member, id);

      const selection = { tenantId, companyId: fromCompanyId, mailId, fileIds };

      return { files: requireSome(await assignFiles(queue, selection, { companyId, approves: approve }, audit)) };
    },
  );

  app.post(
    '/v1/mails/:id/fetch',
    {
      schema: {
        ...COMMON,
        operationId: 'fetchMailAgain',
        summary: 'Fetch it from its mailbox again: after a problem, or for files that were left or discarded',
        body: Fields({ fileIds }),
        response: { 204: NoContent },
      },
    },
    async ({ member, params, body, audit }, reply) => {
      const mail = await getMail(store, member, params.id);
      await fetchAgain(queue, member, { mailId: mail.id, ...body }, audit);

      return reply.code(204).send(null);
    },
  );

  const dismissals = [
    { method: 'PUT', operationId: 'dismissMail', summary: 'Say that its problem needs no more attention' },
    { method: 'DELETE', operationId: 'undismissMail', summary: 'Say that its problem needs attention' },
  ] as const;

  for (const { method, ...names } of dismissals) {
    app.route({
      method,
      url: '/v1/mails/:id/dismissal',
      schema: { ...COMMON, ...names },
      handler: async ({ member, params, audit }) => {
        await setDismissed(await getMail(store, member, params.id), method === 'PUT', audit);

        return getMail(store, member, params.id);
      },
    });
  }
}

/** For a decision about all of a sender's mail. */
function senderOf({ from }: ShownMail, chosenFiles: string[] | undefined): string {
  if (chosenFiles) {
    throw invalidField(
      { field: 'fileIds', rule: 'not_allowed' },
      'A decision about the sender is about all its files.',
    );
  }

  if (from === null) throw new Problem('not_changeable', 'This mail names no sender. Decide on this mail alone.');

  return from;
}
