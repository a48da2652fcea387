import { TEST_ANSWERS, type TestAnswer } from '../../../base/channels.js';
import { ValijaError, type Company } from '../../../client/index.js';
import { companyOf } from '../../choose.js';
import { tenantClient } from '../../connection.js';
import { CommandError, EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { lackOf } from '../../older-gateways.js';
import { columns } from '../../terminal.js';

const ANSWERS: Record<TestAnswer, string> = {
  accept: 'accepts each invoice',
  reject: 'rejects each invoice',
  pay: 'marks each invoice as paid',
  none: 'answers no invoice',
};

export async function setTestPartner(invocation: Invocation): Promise<number> {
  const body = {
    onInvoice: invocation.choice('on-invoice', [...TEST_ANSWERS]),
    offline: invocation.toggle('offline', 'online'),
  };

  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const partner = await valija.call('setTestPartner', { params: { id: company.id }, body });
  const { taxId, onInvoice, offline } = partner;
  const command = commandsFor(invocation, company);

  const next = [
    [command(`send FILE --to ${taxId}`), 'send it an invoice'],
    [command('test-partner invoice'), 'have it send you one'],
    [command(`test-partner --on-invoice ${onInvoice === 'reject' ? 'accept' : 'reject'}`), 'change its answer'],
    offline
      ? [command('test-partner --online'), 'bring it back']
      : [command('test-partner --offline'), 'make documents wait'],
    [command('test-partner remove'), 'remove it'],
  ];

  invocation.answer(partner, [
    `The test partner of ${company.name} ${ANSWERS[onInvoice]}, and is ${offline ? 'offline: documents wait' : 'online'}.`,
    'Its documents count in no sum or book. Webhooks get them too, with "test": true.',
    '',
    ...columns(next).map((line) => `  ${line}`),
  ]);

  return EXIT.ok;
}

export async function requestTestInvoice(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const params = { id: company.id };
  const command = commandsFor(invocation, company);

  const { offline } = await valija.call('getTestPartner', { params }).catch(explainAbsence(invocation, company));
  const invoice = await valija.call('requestTestInvoice', { params });

  invocation.answer(invoice, [
    offline
      ? `The invoice ${invoice.number} waits, since the test partner is offline. Bring it back: ${command('test-partner --online')}`
      : `The invoice ${invoice.number} is on its way. See it: ${command('documents --unbooked --test')}`,
  ]);

  return EXIT.ok;
}

export async function removeTestPartner(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const command = commandsFor(invocation, company);

  await valija.call('deleteTestPartner', { params: { id: company.id } }).catch(explainAbsence(invocation, company));

  invocation.answer({ companyId: company.id }, [
    `Removed the test partner of ${company.name}. Its documents stay: ${command('documents --test')}`,
    `To pair with a real partner: ${command('invite')}`,
  ]);

  return EXIT.ok;
}

/** Writes commands for the user to run next. They name the company if this one had to. */
function commandsFor(invocation: Invocation, { id }: Company): (words: string) => string {
  return (words) => `valija ${words}${invocation.has('company') ? ` --company ${id}` : ''}`;
}

function explainAbsence(invocation: Invocation, company: Company): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof ValijaError) || error.status !== 404 || lackOf(error) !== undefined) throw error;

    const adding = commandsFor(invocation, company)('test-partner');

    throw new CommandError(`${company.name} has no test partner. "${adding}" adds one.`, 'failed');
  };
}
