import { readFileSync } from 'node:fs';
import { LANGUAGES } from '../../base/channels.js';
import type { Answer, Valija } from '../../client/index.js';
import { parseSmtpUrl } from '../../mail/server.js';
import { companyOf } from '../choose.js';
import { tenantClient } from '../connection.js';
import { EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { facts } from '../terminal.js';
import { asUsage } from '../variables.js';

export async function showMailServer(invocation: Invocation): Promise<number> {
  const { valija, params } = await chosenCompany(invocation);

  return show(invocation, await valija.call('getCompanyMailServer', { params }));
}

export async function setMailServer(invocation: Invocation): Promise<number> {
  // Never a flag's value, which other users of the machine could see; nor VALIJA_SMTP_URL, which is the operator's.
  const file = invocation.text('smtp-url-file');
  if (file === undefined) throw invocation.mistake('--smtp-url-file is missing.');

  const { credentials, ...server } = asUsage(() => parseSmtpUrl(readFileSync(file, 'utf8').trim()));
  const login =
    credentials.kind === 'password'
      ? ({ login: 'password', password: credentials.password } as const)
      : ({ login: 'none' } as const);

  const { valija, params } = await chosenCompany(invocation);
  const body = { fromAddress: invocation.operand, ...server, ...login };

  return show(invocation, await valija.call('setCompanyMailServer', { params, body }));
}

export async function removeMailServer(invocation: Invocation): Promise<number> {
  const { valija, params } = await chosenCompany(invocation);
  await valija.call('deleteCompanyMailServer', { params });

  return show(invocation, await valija.call('getCompanyMailServer', { params }));
}

export async function testMailServer(invocation: Invocation): Promise<number> {
  const body = { email: invocation.operand, language: invocation.choice('language', [...LANGUAGES]) };
  const { valija, params } = await chosenCompany(invocation);
  const result = await valija.call('testCompanyMailServer', { params, body });
  const { mailError } = result;

  invocation.answer(result, [
    mailError ? `Not sent (${mailError.code}): ${mailError.message}` : `The mail server took a test for ${body.email}.`,
  ]);

  return mailError ? EXIT.failed : EXIT.ok;
}

function show(invocation: Invocation, setup: Answer<'getCompanyMailServer'>): number {
  const { own, inEffect, rate } = setup;

  const lines = inEffect
    ? facts({
        Server: `the ${inEffect.server}'s${own ? `, ${own.host}:${own.port}` : ''}`,
        From: inEffect.fromAddress,
        Replies: inEffect.replyTo ?? inEffect.fromAddress,
        Bounces: inEffect.bouncesSeen ? 'seen' : 'unseen: no mailbox here reads them',
        'This hour': rate.sent === null ? `at most ${rate.limit}` : `${rate.sent} of ${rate.limit}`,
      })
    : ['There is no mail server, so mailed documents wait. "valija mail-server set" gives the company one.'];
  invocation.answer(setup, lines);

  return EXIT.ok;
}

async function chosenCompany(invocation: Invocation): Promise<{ valija: Valija; params: { id: string } }> {
  const valija = await tenantClient(invocation);

  return { valija, params: { id: (await companyOf(valija, invocation)).id } };
}
