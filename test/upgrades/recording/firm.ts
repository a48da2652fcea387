// The tenant that uses everything. Its client Bruno buys from its client Ana.
import { ANA, BRUNO, pathOf } from '../../support/pairing.js';
import { ownerOf } from '../../support/users.js';
import { until, type Studio } from './studio.js';

const EMAIL = 'firm@example.com';

export type Firm = Awaited<ReturnType<typeof openFirm>>;

export async function openFirm(studio: Studio) {
  const { site } = studio;
  const api = await site.tenant('Asesoría Peña');
  const owner = await ownerOf(site, api, EMAIL);
  const ana = await site.company({ ...ANA, email: 'ana@example.com' }, api);
  const bruno = await site.company(BRUNO, api);
  const keep = (paths: string[], without?: string[]) => studio.keep('firmAnswers', owner, paths, without);

  await api.patch('/v1/tenant', {
    timeZone: 'Atlantic/Canary',
    answerDays: 4,
    holidays: ['2026-05-30'],
    worklistFrom: '2026-01-01',
  });
  await bruno.trust(ana, ANA);
  await ana.trust(bruno, BRUNO);

  Object.assign(studio.stored.secrets, { firmEmail: EMAIL, firmKey: api.token });
  keep(['/v1/tenant', '/v1/companies', '/v1/documents?limit=500']);
  keep(
    [ana, bruno].map((company) => `${pathOf(company)}/peers`),
    ['pem'],
  );

  /** Sends from Ana to Bruno, and returns the document as each has it once it has been read. */
  async function sell(body: string, options = {}) {
    const sent = await ana.send(bruno, body, options);
    const received = await until(async () =>
      (await bruno.received()).find(({ senderDocumentId, invoices }) => senderDocumentId === sent.id && invoices),
    );
    await studio.drained();

    return { sent, received };
  }

  return { api, owner, ana, bruno, keep, sell };
}
