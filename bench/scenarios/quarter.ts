import type { Bench } from '../bench.js';
import { startFirm, type Firm } from '../history/firm.js';
import { timeRequest, type ListRequest } from '../history/requests.js';
import { figure, showNumber, type Figure } from '../report/figures.js';
import { absoluteTarget, atMost, ratioTarget, under, type Findings, type Target } from '../report/results.js';
import { startStrainMeter } from '../system/strain.js';

/** The book has this share of the history's documents. */
const BOOK_SHARE = 0.05;

export async function quarter(bench: Bench): Promise<Findings> {
  const { history, companies } = bench.options;
  const book = await largeBook(bench, Math.ceil(history * BOOK_SHARE * 1.005));

  const small = await startFirm(bench, `firm of ${showNumber(history / 10)}`, companies, Math.ceil(history / 10));
  const large = await startFirm(bench, `firm of ${showNumber(history)}`, companies, history);

  return {
    targets: [...(await compareRequests(bench, large, small)), ...book.targets],
    tables: [],
    notes: [book.note, `The ${large.name} documents was counted at ${showNumber(large.countedPerSecond)} a second.`],
  };
}

/** Each round lists another company's invoices. */
function requestsOf({ companyIds, year }: Firm, round: number): ListRequest[] {
  const list = `/v1/invoices?companyId=${String(companyIds[round % companyIds.length])}`;
  const quarterQuery = `year=${year}&quarter=4`;

  return [
    {
      name: "the firm's worklist",
      route: `/v1/worklist?${quarterQuery}`,
      expectedRows: 'some',
      rowsOf: ({ lines }) => lines.to_pay.sums,
    },
    {
      name: 'its clients, by urgency',
      route: `/v1/worklist/clients?${quarterQuery}&sort=urgency`,
      expectedRows: 'some',
    },
    { name: "a company's list with sums", route: list, expectedRows: 'some', rowsOf: ({ sums }) => sums },
  ];
}

async function compareRequests(bench: Bench, large: Firm, small: Firm): Promise<Target[]> {
  const { rounds } = bench.options;
  const timesMs = new Map<string, number[]>();

  // Round 0 is the warm-up.
  for (let round = 0; round <= rounds; round++) {
    bench.progress(round === 0 ? 'warming up the worklist' : `round ${round}/${rounds}, the worklist`);

    for (const firm of round % 2 === 0 ? [large, small] : [small, large]) {
      for (const request of requestsOf(firm, round)) {
        const [key, durationMs] = [firm.name + request.name, await timeRequest(firm.gateway, request)];

        if (round > 0) timesMs.set(key, [...(timesMs.get(key) ?? []), durationMs]);
      }
    }
  }

  return requestsOf(large, 0).map(({ name }) => {
    const figureOf = (firm: Firm): Figure => figure(firm.name, 'ms', timesMs.get(firm.name + name) ?? []);

    return ratioTarget(`Ten times the documents: ${name}`, atMost(2), figureOf(large), figureOf(small));
  });
}

/** The first round also gives the reception numbers. Each has a new process, because one that has grown need not grow again. */
async function largeBook(bench: Bench, documents: number): Promise<{ targets: Target[]; note: string }> {
  const { gateway, companyIds, year } = await startFirm(bench, 'one large book', 1, documents);
  const [companyId = ''] = companyIds;
  const query = `year=${year}&quarter=4`;
  const [seconds, megabytes]: [number[], number[]] = [[], []];
  let bytes = 0;

  while (seconds.length < bench.options.rounds) {
    await gateway.valija.stop();
    await gateway.valija.start();
    await gateway.get('/v1/worklist');

    const strain = await startStrainMeter(gateway.valija);
    const startedAt = performance.now();
    const headers = { authorization: `Bearer ${gateway.apiKey}` };
    const response = await fetch(`${gateway.origin}/v1/exports/books?companyId=${companyId}&${query}`, { headers });
    if (!response.ok) throw new Error(`The book was answered with ${response.status}: ${await response.text()}`);

    bytes = (await response.arrayBuffer()).byteLength;
    seconds.push((performance.now() - startedAt) / 1000);
    megabytes.push((await strain()).growthMegabytes);
  }

  const startedAt = performance.now();
  const { rows, isTooLarge } = await gateway.get<{ rows: number; isTooLarge: boolean }>(
    `/v1/companies/${companyId}/book?${query}`,
  );
  const name = `A book of ${showNumber(rows)} rows`;

  return {
    targets: [
      absoluteTarget(`${name}: time`, under(10), figure('book', 's', seconds)),
      absoluteTarget(`${name}: growth`, under(100), figure('book', 'MB', megabytes)),
    ],
    note: `The book has ${showNumber(bytes / 1e6)} MB. Its check took ${showNumber((performance.now() - startedAt) / 1000)} s, and says that it is ${isTooLarge ? 'too large' : 'small enough'}.`,
  };
}
