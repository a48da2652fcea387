import type { Bench } from '../bench.js';
import { startValija } from '../contenders/valija.js';
import { madeCargo } from '../load/cargo.js';
import { race } from '../race.js';
import { atLeast, ratioTarget, type Findings } from '../report/results.js';

export async function invoices(bench: Bench): Promise<Findings> {
  const plain = await startValija(bench, { name: 'other documents' });
  const reading = await startValija(bench, { name: 'invoices' });
  reading.entrance.cargo = madeCargo('invoice');

  const { rates, tables } = await race(bench, [plain, reading]);
  const target = ratioTarget(
    'Invoices against other documents',
    atLeast(0.65),
    rates.get(reading.name),
    rates.get(plain.name),
  );

  return { targets: [target], tables, notes: [] };
}
