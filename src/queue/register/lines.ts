// What needs doing about an invoice, and until when that holds.
import { addDays } from '../../base/calendar/dates.js';
import { zoneNamed } from '../../base/calendar/time-zone.js';
import { addWorkingDays, lastDayToReport } from '../../base/calendar/working-days.js';
import { isNegative, isZero } from '../../invoice/model/decimal.js';
import type { Tenant } from '../../store/generated/client.js';
import { hasPayments, type Copy } from './copy.js';
import type { Line, RegisterRow } from './row.js';

/** An invoice is to be paid soon when it falls due within so many days. */
const SOON_DAYS = 7;

export interface Calendar extends Pick<Tenant, 'timeZone' | 'answerDays' | 'holidays' | 'worklistFrom'> {
  today: string;
}

type Row = Omit<RegisterRow, 'lines' | 'turnsAfter'>;

class Agenda {
  readonly lines: Line[] = [];
  turnsAfter: string | null = null;

  constructor(readonly calendar: Calendar) {}

  add(line: Line, applies = true): boolean {
    if (applies) this.lines.push(line);

    return applies;
  }

  /** Adds the line if that day is over. Otherwise the row is looked at again when it is. */
  addAfter(day: string | null, line: Line): boolean {
    if (day === null) return false;
    if (day >= this.calendar.today && day <= (this.turnsAfter ?? day)) this.turnsAfter = day;

    return this.add(line, day < this.calendar.today);
  }
}

export function linesOf(
  row: Row,
  copy: Copy,
  { lead, isLate }: { lead: Copy; isLate: boolean },
  calendar: Calendar,
): Pick<RegisterRow, 'lines' | 'turnsAfter'> {
  const agenda = new Agenda(calendar);

  agenda.add('after_closing', isLate && row.leftOut === null);
  agenda.add('undelivered', row.leftOut === null && copy.delivery === 'failed' && !copy.isDismissed);
  addReporting(agenda, copy);

  if ((row.issueDate ?? row.arrivedOn) >= (calendar.worklistFrom ?? '')) {
    if (row.leftOut !== null) addLeftOut(agenda, row, copy, lead);
    if (row.leftOut === null) addAnswering(agenda, row, copy);
    if (row.leftOut === null) (row.side === 'received' ? addPaying : addCollecting)(agenda, row, copy);
  }

  return { lines: agenda.lines, turnsAfter: agenda.turnsAfter };
}

function addReporting(agenda: Agenda, { latestChange }: Copy): void {
  if (!latestChange?.deadline) return;

  const { effectiveOn, deliveredAt } = latestChange.deadline;
  const { holidays, timeZone } = agenda.calendar;
  const reportBy = lastDayToReport(effectiveOn, holidays);

  if (agenda.add('to_report', deliveredAt === null)) agenda.addAfter(reportBy, 'report_overdue');
  if (deliveredAt !== null) agenda.add('reported_late', zoneNamed(timeZone).dayAt(new Date(deliveredAt)) > reportBy);
}

/** Two kinds of copy need attention although no sum has them. */
function addLeftOut(agenda: Agenda, { leftOut, status }: Row, copy: Copy, lead: Copy): void {
  const takesAnswer = ({ inbound, channel }: Copy): boolean => inbound && channel === 'zcatp2p';

  agenda.add('warned', leftOut === 'number_reused' && status !== 'paid' && status !== 'rejected');

  // An upload has been paid, and its seller has not been told.
  agenda.add(
    'to_answer',
    leftOut === 'copy' &&
      status === 'pending' &&
      copy.isBelieved &&
      takesAnswer(copy) &&
      !takesAnswer(lead) &&
      hasPayments(lead),
  );
}

function addAnswering(agenda: Agenda, row: Row, { inbound, delivery }: Copy): void {
  const { status, warnings, arrivedOn } = row;
  const { answerDays, holidays } = agenda.calendar;

  if (inbound) {
    agenda.add('warned', warnings !== null && (status === 'pending' || (status !== 'rejected' && !isSettled(row))));
    if (agenda.add('to_answer', status === 'pending'))
      agenda.addAfter(addWorkingDays(arrivedOn, answerDays, holidays), 'answer_overdue');
  } else if (row.side === 'issued' && !isSettled(row)) {
    agenda.add('rejected', status === 'rejected');
    agenda.add('unanswered', status === 'pending' && (delivery === 'delivered' || delivery === 'queued'));
  }
}

function addPaying(agenda: Agenda, row: Row, { isUnreviewed, inbound, channel }: Copy): void {
  // One that came back after a restore may have been paid already. One that left over zcatp2p takes no payments here.
  if (!agenda.add('to_pay', isOwed(row) && !isUnreviewed && (inbound || channel !== 'zcatp2p'))) return;

  const { dueDate } = row;

  if (!agenda.addAfter(dueDate, 'pay_overdue'))
    agenda.addAfter(dueDate && addDays(dueDate, -SOON_DAYS - 1), 'pay_soon');
}

function addCollecting(agenda: Agenda, row: Row): void {
  if (agenda.add('to_collect', isOwed(row))) agenda.addAfter(row.dueDate, 'collect_overdue');
}

function isSettled({ status, outstanding }: Row): boolean {
  return outstanding === null ? status === 'paid' : isZero(outstanding);
}

function isOwed(row: Row): boolean {
  return row.status !== 'rejected' && !isSettled(row) && !isNegative(row.outstanding);
}
