import type { Answer, Valija } from '../../client/index.js';
import { collect, companyFilterOf, companyOf } from '../choose.js';
import { tenantClient } from '../connection.js';
import { EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { table } from '../terminal.js';

type Mail = Answer<'listMails'>['data'][number];

const MAX_LISTED = 200;

export async function listMail(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const companyId = await companyFilterOf(valija, invocation);

  const list = (state: 'waiting' | 'tray' | 'problem'): Promise<Answer<'listMails'>> =>
    valija.call('listMails', { query: { state, companyId, limit: MAX_LISTED } });
  const lists = { waiting: await list('waiting'), tray: await list('tray'), problem: await list('problem') };

  const nameOf = await companyNames(valija);
  const rows = Object.entries(lists).flatMap(([state, { data }]) =>
    data.map((mail) => {
      const companies = state === 'tray' ? null : mail.companyIds.map(nameOf).join(', ') || null;

      return [mail.id, state, companies, mail.createdAt, mail.from, mail.subject, contentsOf(mail)];
    }),
  );
  const more = Object.values(lists).reduce((sum, { total, data }) => sum + total - data.length, 0);

  invocation.answer(lists, [
    ...table(['ID', 'STATE', 'COMPANY', 'TAKEN IN', 'FROM', 'SUBJECT', 'FILES'], rows, 'No mail needs a decision.'),
    ...(more > 0 ? [`Older ones that are not listed: ${more}.`] : []),
  ]);

  return EXIT.ok;
}

export async function approveMail(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const companyId = await placeOf(valija, invocation);
  if (companyId === null) throw invocation.mistake('This mail is in the tray. Use "valija mail assign".');

  const body = { companyId, always: invocation.has('always') };
  const result = await valija.call('approveMail', { params: { id: invocation.operand }, body });
  invocation.answer(result, [`Files filed: ${result.files}.`]);

  return EXIT.ok;
}

export async function discardMail(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const body = { companyId: await placeOf(valija, invocation), block: invocation.has('block') };

  const result = await valija.call('discardMail', { params: { id: invocation.operand }, body });
  invocation.answer(result, [`Files discarded: ${result.files}. "valija mail fetch" brings a mail's files back.`]);

  return EXIT.ok;
}

export async function assignMail(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const company = await companyOf(valija, invocation);
  const body = { companyId: company.id, approve: invocation.has('approve') };

  const result = await valija.call('assignMail', { params: { id: invocation.operand }, body });
  invocation.answer(result, [`Files given to ${company.name}: ${result.files}.`]);

  return EXIT.ok;
}

export async function fetchMail(invocation: Invocation): Promise<number> {
  const id = invocation.operand;

  await (await tenantClient(invocation)).call('fetchMailAgain', { params: { id }, body: {} });
  invocation.answer({ id }, ['Its mailbox will be asked for it again.']);

  return EXIT.ok;
}

export async function listMailboxes(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const query = { companyId: await companyFilterOf(valija, invocation) };

  const data = await collect(valija.iterate('listMailboxes', { query }));
  const nameOf = await companyNames(valija);
  const rows = data.map((box) => [
    box.id,
    box.address,
    box.companyId === null ? 'the whole firm' : nameOf(box.companyId),
    box.state,
    box.checkedAt,
    box.lastError?.message,
  ]);
  invocation.answer({ data }, table(['ID', 'ADDRESS', 'COMPANY', 'STATE', 'CHECKED', 'ERROR'], rows, 'No mailboxes.'));

  return EXIT.ok;
}

export async function testMailbox(invocation: Invocation): Promise<number> {
  const valija = await tenantClient(invocation);
  const test = await valija.call('testMailbox', { params: { id: invocation.operand } });

  invocation.answer(test, [test.error ? `Failed at "${test.error.code}": ${test.error.message}` : 'The folder opens.']);

  return test.ok ? EXIT.ok : EXIT.failed;
}

async function companyNames(valija: Valija): Promise<(id: string) => string> {
  const names = new Map((await collect(valija.iterate('listCompanies'))).map(({ id, name }) => [id, name]));

  return (id) => names.get(id) ?? id;
}

function contentsOf({ problem, files }: Mail): string {
  return problem?.message ?? files.map(({ filename }) => filename).join(', ');
}

/** The company that was named, or else the one place where the mail waits. Null is the tray. */
async function placeOf(valija: Valija, invocation: Invocation): Promise<string | null> {
  const named = await companyFilterOf(valija, invocation);
  if (named !== undefined) return named;

  const { files } = await valija.call('getMail', { params: { id: invocation.operand } });
  const undecided = files.filter(({ state }) => ['waiting', 'tray', 'left'].includes(state));
  const [place, ...others] = new Set(undecided.map(({ companyId }) => companyId));

  if (place === undefined) throw invocation.mistake('Nothing of this mail waits.');
  if (others.length > 0) throw invocation.mistake('This mail waits in several places. Name one with --company.');

  return place;
}
