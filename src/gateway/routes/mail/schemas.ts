import { Type } from 'typebox';
import { LANGUAGES } from '../../../base/channels.js';
import { SERVER_OWNERS } from '../../../peers/mail/faults.js';
import { DeliveryErrorSchema, Named, Nullable, OneOf } from '../../schemas.js';

export const MailLanguage = Type.Optional(OneOf(LANGUAGES, 'Of the mail. Default: `en`.'));
export const ServerOwner = OneOf(SERVER_OWNERS, 'Whose mail server.');

export const NOTICE_RESULT = {
  mailed: Type.Boolean({ description: 'Whether a mail server took the mail. It is not tried again.' }),
  mailError: Nullable({ ...DeliveryErrorSchema, description: 'Why not, unless no mail was asked for.' }),
};

export const SentMailSchema = Named(
  'SentMail',
  {
    messageId: Type.String({ description: 'With `…` in place of its secret.' }),
    recipient: Type.String(),
    fromAddress: Type.String(),
    replyTo: Nullable(Type.String()),
    server: ServerOwner,
    serverWords: Nullable(Type.String({ description: 'With which the server took it. They are no receipt.' })),
    bouncesSeen: Type.Boolean({ description: 'Whether a mailbox here read its bounce address when it was sent.' }),
    attached: Type.Boolean({ description: 'False if the file was too large, and went as a link.' }),
    readingCopies: Type.Integer({ description: 'How many PDFs were attached beside the original.' }),
    guestLinkId: Nullable(Type.String()),
  },
  { description: 'Of a document that is sent by mail: its latest try. Absent before the first, and after a bounce.' },
);
