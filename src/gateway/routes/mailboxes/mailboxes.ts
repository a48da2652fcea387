import { Type } from 'typebox';
import { narrowed } from '../../../accounts/access-scope.js';
import { requireCompany } from '../../../accounts/companies.js';
import { LIMITS } from '../../../base/limits.js';
import { Problem } from '../../../base/problem.js';
import { addMailbox, changeMailbox, getMailbox, removeMailbox } from '../../../lifecycle/mailboxes/changes.js';
import { testMailbox, type MailboxTest } from '../../../lifecycle/mailboxes/connection-test.js';
import { MailAccounts } from '../../../peers/mail/accounts.js';
import { listMailboxes, MAILBOX_STATES, showMailbox } from '../../../reports/mail/mailboxes.js';
import type { App, GatewayContext } from '../../context.js';
import { Email, Fields, IdParams, ListOf, Named, NoContent, Nullable, OneOf, PAGE_QUERY, Time } from '../../schemas.js';
import { CONNECTION_FIELDS, SHOWN_CONNECTION } from '../mail/connection-schema.js';
import { MailboxError } from './schemas.js';

const COMMON = { tags: ['Mailboxes'], querystring: Fields({}) };

const companyId = Nullable(Type.String({ description: 'Null for a mailbox of the whole firm, whose mail is sorted.' }));
const Size = Nullable(Type.Integer());
const SeenAuthservId = Nullable(
  Type.String({ description: 'The name on the latest mail, as a suggestion for `authservId`. A sender can forge it.' }),
);

const FIELDS = {
  ...CONNECTION_FIELDS,
  folder: Type.Optional(Type.String({ minLength: 1, maxLength: LIMITS.nameLength, description: 'Default `INBOX`.' })),
  authservId: Type.Optional(
    Nullable(
      Type.String({
        pattern: '^[\\w.-]{1,253}$',
        description:
          "The name under which the mailbox's own server reports DMARC results. Without it, no sender is proved.",
      }),
    ),
  ),
  since: Type.Optional({ ...Time, description: 'Mail that arrived before this is not taken in. Default: now.' }),
  paused: Type.Optional(Type.Boolean()),
};

const MailboxSchema = Named('Mailbox', {
  id: Type.String(),
  companyId,
  address: Type.String(),
  ...SHOWN_CONNECTION,
  folder: Type.String(),
  authservId: Nullable(Type.String()),
  seenAuthservId: SeenAuthservId,
  since: Time,
  paused: Type.Boolean(),
  state: OneOf(MAILBOX_STATES, '`starting` until a worker has opened it.'),
  lastError: Nullable(MailboxError),
  nextAttemptAt: Nullable(Time),
  checkedAt: Nullable({ ...Time, description: 'When all its mail had last been taken in.' }),
  quota: Nullable(Type.Object({ usedBytes: Size, limitBytes: Size, isFull: Type.Boolean() })),
  createdAt: Time,
});

export function mailboxRoutes(app: App, { queue, outbound }: GatewayContext): void {
  const { store } = queue;
  const { guard } = outbound;
  const accounts = new MailAccounts(store, outbound);
  const one = { ...COMMON, params: IdParams, response: { 200: MailboxSchema } };

  /** Requests for the same mailbox share a test, which bounds the connections to its server. */
  const tests = new Map<string, Promise<MailboxTest>>();

  app.post(
    '/v1/mailboxes',
    {
      schema: {
        ...COMMON,
        operationId: 'createMailbox',
        summary: "Take in an IMAP folder's mail, for a company or for the firm. `username` defaults to `address`",
        body: Fields({ companyId: Type.Optional(companyId), address: Email, ...FIELDS }),
        response: { 201: MailboxSchema },
      },
    },
    async ({ member, tenantId, body: { companyId = null, ...fields }, audit }, reply) => {
      if (companyId !== null) await requireCompany(store, member, companyId);
      else if (member.companyIds)
        throw new Problem('forbidden', 'A mailbox of the firm needs access to all companies.');

      const id = await addMailbox({ queue, guard, audit }, { tenantId, companyId }, fields);

      return reply.code(201).send(await showMailbox(store, tenantId, id));
    },
  );

  app.get(
    '/v1/mailboxes',
    {
      schema: {
        ...COMMON,
        operationId: 'listMailboxes',
        summary: 'List mailboxes, oldest first',
        querystring: Fields({ companyId: Type.Optional(Type.String()), ...PAGE_QUERY }),
        response: { 200: ListOf(MailboxSchema) },
      },
    },
    ({ member, query, report }) => report((lent) => listMailboxes(lent, narrowed(member, query.companyId), query)),
  );

  app.get(
    '/v1/mailboxes/:id',
    { schema: { ...one, operationId: 'getMailbox', summary: 'Read a mailbox' } },
    ({ tenantId, params, report }) => report((lent) => showMailbox(lent, tenantId, params.id)),
  );

  app.patch(
    '/v1/mailboxes/:id',
    {
      schema: {
        ...one,
        operationId: 'changeMailbox',
        summary: 'Change, pause or resume a mailbox. It connects again at once',
        body: Fields({ address: Type.Optional(Email), ...FIELDS }),
      },
    },
    async ({ tenantId, params: { id }, body, audit }) => {
      await changeMailbox({ queue, guard, audit }, await getMailbox(store, tenantId, id), body);

      return showMailbox(store, tenantId, id);
    },
  );

  app.delete(
    '/v1/mailboxes/:id',
    {
      schema: {
        ...one,
        operationId: 'deleteMailbox',
        summary: 'Stop reading a mailbox, and forget its secrets. What was taken in stays',
        response: { 204: NoContent },
      },
    },
    async ({ tenantId, params, audit }, reply) => {
      await removeMailbox(queue, await getMailbox(store, tenantId, params.id), audit);

      return reply.code(204).send(null);
    },
  );

  app.post(
    '/v1/mailboxes/:id/test',
    {
      schema: {
        ...one,
        operationId: 'testMailbox',
        summary: 'Sign in and open the folder, and name the step that fails',
        response: {
          200: Type.Object({ ok: Type.Boolean(), error: Nullable(MailboxError), seenAuthservId: SeenAuthservId }),
        },
      },
    },
    async ({ tenantId, params: { id }, audit }) => {
      const mailbox = await getMailbox(store, tenantId, id);
      await audit.write();

      const test =
        tests.get(id) ??
        testMailbox(store, accounts.of('mailboxes', mailbox), mailbox, queue.timings.testDeadlineMs).finally(() =>
          tests.delete(id),
        );
      tests.set(id, test);

      return test;
    },
  );
}
