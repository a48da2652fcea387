import { LANGUAGES } from '../../../base/channels.js';
import type { Answer, Input } from '../../../client/index.js';
import { tenantClient } from '../../connection.js';
import { EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { columns, facts } from '../../terminal.js';
import { invoiceIds, paramsOf } from './operands.js';
import { paragraph } from './words.js';

type Wanted = NonNullable<Input<'sendReminder'>['body']>;

export async function remind(invocation: Invocation): Promise<number> {
  const params = paramsOf(invoiceIds(invocation)[0] ?? '');
  const body = {
    email: invocation.text('to'),
    language: invocation.choice('language', [...LANGUAGES]),
    note: invocation.text('note'),
  };

  const valija = await tenantClient(invocation);
  if (invocation.has('dry-run')) return showDraft(invocation, await valija.call('listReminders', { params }), body);

  const sent = await valija.call('sendReminder', { params, body });
  const { email, outcome, mailError } = sent;

  const verdicts = {
    taken: `The reminder to ${email} was handed to the mail server.`,
    not_sent: `The reminder to ${email} was not sent, and is not tried again.`,
    unknown: `The reminder to ${email} was not confirmed. No other can be sent today.`,
  };

  invocation.answer(sent, [verdicts[outcome], ...(mailError ? [mailError.message] : [])]);

  return outcome === 'taken' ? EXIT.ok : EXIT.failed;
}

function showDraft(invocation: Invocation, reminders: Answer<'listReminders'>, wanted: Wanted): number {
  const { data, next, obstacle } = reminders;
  const rows = data.map(({ day, email, outcome }) => [day, email, outcome]);
  const earlier = paragraph(rows.length === 0 ? [] : columns([['REMINDED ON', 'TO', 'OUTCOME'], ...rows]));

  if (!next) {
    invocation.answer(reminders, [`No reminder can be sent: ${obstacle?.replaceAll('_', ' ') ?? ''}.`, ...earlier]);

    return EXIT.failed;
  }

  const { subject, text } = next.texts[wanted.language ?? next.language];
  const email = wanted.email ?? next.email;

  invocation.answer(reminders, [
    ...facts({ To: email, 'Reply-To': next.replyTo, Subject: subject }),
    ...paragraph(`${text}\n${wanted.note ?? ''}`.trim().split('\n')),
    ...paragraph([
      email === null && "No peer has this customer's address. Give one with --to.",
      !next.hasMailServer && 'No mail server is set up. "valija mail-server" sets one.',
    ]),
    ...earlier,
  ]);

  return email !== null && next.hasMailServer ? EXIT.ok : EXIT.failed;
}
