import { VIOLATION_KINDS } from './observations.js';
import { PARTS } from './parts.js';
import type { Report } from './report.js';
import { describeFault, kindsFor } from './schedule.js';

const EXAMPLES_SHOWN = 5;

export function summaryOf(report: Report): string {
  const { passed, seed, backend, durationMs, accepted, repeatedPosts, healed, problems } = report;

  const lines = [
    `Seed ${seed}, BullMQ on ${backend}, ${Math.round(durationMs / 1000)} s`,
    `${accepted} documents accepted, ${repeatedPosts} POSTs repeated`,
    ...Object.entries(report.ways).map(([way, count]) => row(count, `by ${way}`)),
    `${report.knownUploads} uploads had been filed when their answer was lost, ${report.repeatedMails} mails came again`,
    ...faultLines(report),
    `${report.readersKilled} reading processes killed`,
    `${report.largeCuts} connections cut while large documents were on their way`,
    'Healed after restores',
    row(healed.received, 'received documents came back'),
    row(healed.sent, 'sent documents came back'),
    row(healed.secondIds, 'repeated POSTs got a second id for one document'),
    'Short cuts taken',
    ...Object.entries(report.shortCuts).map(([name, count]) => row(count, name)),
    ...as2Lines(report),
    '',
    ...checkerLines(report),
    `${problems.length} other problems`,
    ...examples(problems),
    '',
    passed ? 'PASSED' : 'FAILED',
  ];

  return `\n${lines.join('\n')}\n`;
}

function faultLines({ backend, faults }: Report): string[] {
  const rows = kindsFor(backend, PARTS).flatMap((kind) => {
    const ofKind = faults.filter((fault) => fault.kind === kind);

    return ofKind.length === 0 ? [] : [row(ofKind.length, kind)];
  });

  const [slowest] = faults.toSorted((first, second) => (second.recoveryMs ?? 0) - (first.recoveryMs ?? 0));
  if (slowest?.recoveryMs !== undefined) {
    rows.push(`Slowest drain: ${(slowest.recoveryMs / 1000).toFixed(1)} s, after ${describeFault(slowest)}`);
  }

  return [`${faults.length} faults`, ...rows];
}

function as2Lines({ as2 }: Report): string[] {
  const rows = as2.map(({ lane, mdn, delivered, repeated }) =>
    row(delivered, `${lane}, with ${mdn} MDNs; ${repeated} of them posted again`),
  );

  return rows.length === 0 ? [] : ['Delivered by AS2', ...rows];
}

function checkerLines({ checked, violations }: Report): string[] {
  if (!checked) return ['The run ended before anything was checked.'];

  const rows = VIOLATION_KINDS.flatMap((kind) => {
    const details = violations.filter((violation) => violation.kind === kind).map(({ detail }) => detail);

    return [row(details.length, kind), ...examples(details)];
  });

  return [
    `Checked ${checked.received} received documents, ${checked.webhookCalls} webhook calls, ${checked.events} events, ${checked.ledgers} ledgers`,
    ...rows,
  ];
}

function row(count: number, name: string): string {
  return `${String(count).padStart(7)}  ${name}`;
}

function examples(details: string[]): string[] {
  const hidden = details.length - EXAMPLES_SHOWN;
  const shown = [...details.slice(0, EXAMPLES_SHOWN), ...(hidden > 0 ? [`and ${hidden} more; --json has all`] : [])];

  return shown.map((detail) => `           ${detail}`);
}
