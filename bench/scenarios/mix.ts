import { existsSync } from 'node:fs';
import type { Bench } from '../bench.js';
import { RELEASED, releaseObstacle } from '../contenders/release.js';
import { startValija, VALIJA, type ValijaPair } from '../contenders/valija.js';
import { measureCosts } from '../costs.js';
import { isRenumbered, mixedCargo, readSamples, sellersOf, type Sample } from '../load/mix.js';
import { showNumber } from '../report/figures.js';
import { atMost, NO_GOAL, ratioTarget, skipped, type Findings } from '../report/results.js';
import { sum } from '../system/usage.js';

/** These invoices are several times dearer than the usual documents, so this share makes their rounds about as long. */
const SHARE = 0.3;

export async function mix(bench: Bench): Promise<Findings> {
  const { invoiceDirectory, rounds, documents, warmUpDocuments } = bench.options;
  const obstacle = releaseObstacle();
  if (obstacle !== undefined) return skipped(obstacle);
  if (!existsSync(invoiceDirectory))
    return skipped(`there is no ${invoiceDirectory}. Name a directory with --invoices`);

  const { samples, leftOut } = await readSamples(invoiceDirectory);
  if (samples.length === 0) return skipped(`${invoiceDirectory} has no XML or PDF invoice`);

  // Every round has the same number of copies of every file.
  const copiesIn = (count: number): number => Math.ceil(count / samples.length);
  const [inWarmUp, inRound] = [copiesIn(warmUpDocuments), copiesIn(documents * SHARE)];
  const sellers = sellersOf(samples, inWarmUp + rounds * inRound);

  const start = async (isRelease: boolean): Promise<ValijaPair> => {
    bench.progress(`pairing ${sellers.length} companies of ${isRelease ? RELEASED : VALIJA}`);

    const pair = await startValija(bench, { isRelease, sellers, events: ['document.received'] });
    pair.entrance.cargo = mixedCargo(samples);

    return pair;
  };

  const [released, current] = [await start(true), await start(false)];
  const { cpu, disk, rates, tables } = await measureCosts(bench, [released, current], {
    documents: inRound * samples.length,
    warmUpDocuments: inWarmUp * samples.length,
  });

  return {
    targets: [
      ratioTarget(`Real invoices: CPU against ${RELEASED}`, atMost(0.75, 0.5), cpu.get(VALIJA), cpu.get(RELEASED)),
      ratioTarget(`Real invoices: disk against ${RELEASED}`, atMost(1.1, 0.7), disk.get(VALIJA), disk.get(RELEASED)),
      ratioTarget(`Real invoices: throughput against ${RELEASED}`, NO_GOAL, rates.get(VALIJA), rates.get(RELEASED)),
    ],
    tables,
    notes: [
      describeSamples(samples),
      await describeWarnings(current),
      ...(leftOut.length > 0 ? [`Left out, as no invoices or too large for a webhook: ${leftOut.join(', ')}.`] : []),
    ],
  };
}

function describeSamples(samples: Sample[]): string {
  const pdfs = samples.filter(({ contentType }) => contentType === 'application/pdf').length;
  const meanBytes = sum(samples.map(({ bytes }) => bytes.length)) / samples.length;

  return `${samples.length} files of ${showNumber(meanBytes)} bytes on average. ${pdfs} are PDFs, and ${samples.filter(isRenumbered).length} were renumbered.`;
}

/** Shows that the load was no flood of duplicates. */
async function describeWarnings({ receiver: { sql } }: ValijaPair): Promise<string> {
  const shares = await sql<{ code: string; percent: number }[]>`
    select code, (100.0 * count(*) / (select count(*) from invoices))::float8 as percent
    from invoices, jsonb_object_keys(warnings) as code group by code order by percent desc`;
  const listed = shares.map(({ code, percent }) => `${code} ${showNumber(percent)}%`).join(', ');

  return `Warnings on the received invoices: ${listed || 'none'}.`;
}
