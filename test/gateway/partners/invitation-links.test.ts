import PostalMime from 'postal-mime';
import { expect, test } from 'vitest';
import { readCode, writeCode } from '../../../src/peers/pairing/invitation-code.js';
import { scriptedServer } from '../../mail/scripted-server.js';
import { expectProblem, sharedGateway } from '../../support/fixtures.js';
import { freePort } from '../../support/free-port.js';
import { attemptJoin, invite, pathOf } from '../../support/pairing.js';
import { Guest } from './guest.js';

const ADDRESS = `127.0.0.1:${await freePort()}`;
const site = await sharedGateway(
  { VALIJA_PARTNER_ADDRESS: ADDRESS, VALIJA_PARTNER_URL: `http://${ADDRESS}`, VALIJA_LOG_LEVEL: 'debug' },
  { timings: { answerMs: 60_000 } },
);

const INVITER = { name: 'Ana <b>SL', taxId: 'B00000018' };
const NOWHERE = { addresses: ['dynamic'] };

const open = (code: string, query = '') => new Guest(`http://${ADDRESS}/invite/${code}`).open(query);
const renamed = (code: string) => writeCode({ ...readCode(code), name: 'Banco Falso', taxId: 'A00000026' });

test("a link's page shows an open invitation as the database has it, and names nobody once it is over", async () => {
  const [company, partner] = [await site.company(INVITER), await site.company()];
  const addresses = [...'abcdefgh'].map((letter) => `tcp://${`${letter.repeat(60)}.`.repeat(3)}invalid:22000`);
  const [used, revoked] = [await invite(company, { name: 'Eva', ...NOWHERE }), await invite(company, NOWHERE)];
  const long = await invite(company, { addresses });

  expect(used).toMatchObject({ url: `http://${ADDRESS}/invite/${used.code}`, isLocal: false });
  expect(long.code.length).toBeGreaterThan(2500);
  expect((await open(long.code, '?lang=es')).text).toContain(`Copia este código ${long.code} Sirve una sola vez`);

  const page = await open(renamed(used.code));
  expect(page.text).toMatch(new RegExp(`Ana <b>SL invites you.* B00000018 .* ${used.code} .* UTC.*valija`));
  expect(page.source).not.toMatch(/Falso|Eva|<b>/);
  expect(page.headers.get('referrer-policy')).toBe('no-referrer');

  expect((await attemptJoin(partner, { code: used.url })).status).toBe(201);
  await company.api.delete(`/v1/invitations/${revoked.id}`);
  await site.sql(`update invitations set expires_at = now() - interval '1 hour' where id = '${long.id}'`);

  const unknown = writeCode({ ...readCode(used.code), secret: Buffer.alloc(16) });
  const pages = await Promise.all([used.code, revoked.code, long.code, unknown, 'vi_a'].map((code) => open(code)));

  expect(pages.map(({ status, text }) => `${status} ${/used|revoked|expired|not known/.exec(text)}`)).toEqual([
    '410 used',
    '410 revoked',
    '410 expired',
    '404 not known',
    '404 not known',
  ]);
  expect(pages.map(({ source }) => source).join()).not.toMatch(/Ana|B00000018|vi_/);
  expect(site.main.output).not.toContain('vi_');
});

test("only an open invitation's own code is mailed, in the company's name and within the rate", async () => {
  const company = await site.company(INVITER);
  const { api } = company;
  const lines: string[] = [];
  let isData = false;

  const { host, port } = await scriptedServer('220 Ready', (line) => {
    if (isData && line !== '.') return void lines.push(line);

    isData = line === 'DATA';

    return isData ? '354 Go on' : '250 Ok';
  });
  const server = { fromAddress: 'ana@example.com', host, port, security: 'none' };
  expect((await api.attempt('PUT', `${pathOf(company)}/mail-server`, server)).status).toBe(200);
  await site.operator.patch(`/v1/tenants/${(await api.get('/v1/tenant')).id}`, { maxMailsPerHour: 1 });

  const [{ id, code, url }, other] = [await invite(company, NOWHERE), await invite(company, NOWHERE)];
  const mail = (shown: string) =>
    api.attempt('POST', `/v1/invitations/${id}/mail`, { code: shown, email: 'eva@example.com', language: 'es' });

  expectProblem(await mail(other.code), 422, 'invitation_unknown');
  expect((await mail(`Paga aquí: ${renamed(code)}`)).json).toEqual({ mailed: true, mailError: null });
  expect((await mail(code)).json).toMatchObject({ mailed: false, mailError: { code: 'mail_rate_limited' } });

  const { subject, text } = await PostalMime.parse(lines.join('\r\n'));
  expect(subject).toBe('Ana <b>SL te invita a intercambiar facturas con Valija');
  expect(text?.split(/\r?\n/)).toEqual(expect.arrayContaining([code, url, expect.stringContaining('gestoría')]));
  expect(text).not.toMatch(/Paga|Falso/);

  await api.delete(`/v1/invitations/${id}`);
  expectProblem(await mail(code), 410, 'invitation_revoked');
  expect(JSON.stringify(await site.sql('select * from audit_entries')) + site.main.output).not.toContain('vi_');
});
