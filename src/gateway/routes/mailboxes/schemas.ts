import { Type } from 'typebox';
import { LIMITS } from '../../../base/limits.js';
import { FILE_CAUSES, FILE_STATES, type FileCause } from '../../../queue/mailboxes/mail-files.js';
import { MAIL_PROBLEMS } from '../../../queue/mailboxes/record-mail.js';
import { LISTED } from '../../../reports/overview.js';
import { DeliveryErrorSchema, Named, Nullable, OneOf, Time } from '../../schemas.js';

const Text = Nullable(Type.String());
const Count = Type.Integer({ description: `Mails, counted up to ${LIMITS.countedMails}.` });

export const MailboxError = {
  ...DeliveryErrorSchema,
  description:
    '`code` is the step that fails (`dns`, `guard`, `connect`, `tls`, `oauth`, `login`, `folder`), `mailbox_full`, or a code of this API such as `storage_quota`.',
};

export const FailingMailboxes = Named('FailingMailboxes', {
  count: Type.Integer(),
  data: Type.Array(
    Type.Object({
      id: Type.String(),
      tenantId: Type.String(),
      companyId: Text,
      address: Type.String(),
      lastError: MailboxError,
    }),
    { description: `The first ${LISTED}.` },
  ),
});

export const MailOverviewSchema = Named('MailOverview', {
  waiting: Count,
  tray: Count,
  problems: Count,
  failingMailboxes: FailingMailboxes,
});

const MailFileSchema = Named('MailFile', {
  id: Type.String(),
  companyId: Nullable(Type.String({ description: 'Null for the tray.' })),
  state: OneOf(FILE_STATES, 'Only `waiting` and `tray` have content here. `left` is still in the mailbox.'),
  cause: Type.Unsafe<FileCause | null>({
    type: ['string', 'null'],
    enum: [...FILE_CAUSES, null],
    description: 'Why it is `left`, or why it was discarded without a decision on it.',
  }),
  documentId: Text,
  filename: Type.String(),
  contentType: Type.String(),
  size: Type.Integer(),
  isForwarded: Type.Boolean({ description: 'It was in a mail inside the mail.' }),
  notUnpacked: Nullable({ ...DeliveryErrorSchema, description: 'Why this ZIP or mail is kept as it came.' }),
  invoice: Nullable(
    Type.Object(
      {
        series: Text,
        number: Text,
        issueDate: Text,
        total: Text,
        currency: Text,
        sellerName: Text,
        sellerTaxId: Text,
        buyerName: Text,
        buyerTaxId: Text,
      },
      { description: 'Its first invoice, as the file states it.' },
    ),
  ),
});

export const MailSchema = Named('MailSummary', {
  id: Type.String(),
  mailboxId: Type.String(),
  companyIds: Type.Array(Type.String(), { description: 'Those of its files or, without files, of its recipients.' }),
  from: Nullable(Type.String({ description: 'What the mail claims.' })),
  fromName: Text,
  isFromProved: Type.Boolean({ description: "The mailbox's own server reported an aligned DMARC pass." }),
  isRestricted: Type.Boolean({
    description: "It is not one company's alone, so its subject, recipients and text need access to the whole tenant.",
  }),
  subject: Text,
  recipients: Type.Array(Type.String()),
  sentAt: Nullable({ ...Time, description: "By the sender's clock." }),
  createdAt: Time,
  problem: Nullable(
    Type.Object({ code: OneOf(MAIL_PROBLEMS), message: Type.String() }, { description: 'Why it has no files.' }),
  ),
  isDismissed: Type.Boolean({ description: 'Its problem needs no attention.' }),
  isBeingFetched: Type.Boolean({ description: 'It has been asked for again, and its mailbox has not answered yet.' }),
  files: Type.Array(MailFileSchema, {
    description: 'Those that the caller may see. One for two companies is there twice.',
  }),
});
