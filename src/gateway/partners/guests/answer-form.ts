import { isDate } from '../../../base/calendar/dates.js';
import { LIMITS } from '../../../base/limits.js';
import { Problem } from '../../../base/problem.js';
import { printable } from '../../../base/text.js';
import { plain } from '../../../invoice/paper/blocks.js';
import { BUSINESS_STATUSES } from '../../../queue/documents/status-document.js';
import type { Verdict } from '../../../queue/documents/status-document.js';
import type { Standing } from '../../../queue/guests/answers.js';
import { notice } from './frame.js';
import { html, type Html, type Part } from './html.js';
import type { Shared } from './shared-document.js';
import type { Place, Visit } from './visit.js';

/** The first time zone to reach a new day is this far ahead of UTC. */
const EARLIEST_ZONE_MS = 14 * 60 * 60 * 1000;
const EARLIEST_PAYMENT = '2000-01-01';

/** A form as the guest has filled it in. */
export interface FilledForm extends Verdict {
  revision: number;
}

/** A form that was not recorded, and is shown again with what was typed. */
export interface RefusedForm extends FilledForm {
  fault: 'reason' | 'paidOn' | 'stale';
}

export function readAnswerForm(body: unknown): FilledForm {
  const fields = new URLSearchParams(typeof body === 'string' ? body : '');
  const status = BUSINESS_STATUSES.find((known) => known === fields.get('status'));
  const revision = fields.get('revision') ?? '';

  if (!status || !/^\d{1,3}$/.test(revision)) throw new Problem('malformed_request', 'This is not an answer’s form.');

  const reason = printable(plain((fields.get('reason') ?? '').replace(/\s+/g, ' ').trim()));

  return {
    status,
    revision: Number(revision),
    reason: status === 'rejected' ? reason : null,
    paidOn: status === 'paid' ? (fields.get('paidOn') ?? '') : null,
  };
}

export function faultOfForm({ reason, paidOn }: FilledForm, now: Date): RefusedForm['fault'] | undefined {
  if (reason === '' || Array.from(reason ?? '').length > LIMITS.statusReasonLength) return 'reason';
  if (paidOn !== null && (!isDate(paidOn) || paidOn < EARLIEST_PAYMENT || paidOn > latestDay(now))) return 'paidOn';

  return undefined;
}

export function answerText({ texts, wording }: Visit, { answer }: Standing): string {
  if (!answer) return texts.noAnswer;

  return answer.status === 'paid' ? texts.paid(wording.date(answer.paidOn) ?? '') : texts[answer.status];
}

export function answerCard(shared: Shared, place: Place, standing: Standing, refused?: RefusedForm): Part {
  const { visit, link } = shared;
  const { texts } = visit;
  const { answer, answers } = standing;
  const company = plain(link.companyName);
  if (answers === 'needless' && !answer) return null;

  const present =
    answer &&
    notice(answer.status === 'rejected' ? 'warning' : 'good', [
      html`<strong>${answerText(visit, standing)}</strong>`,
      answer.reason !== null && html`<p>${plain(answer.reason)}</p>`,
      html`<small>${texts.answeredOn(visit.day(answer.at), company)}</small>`,
    ]);

  return html`<section class="card" id="answer">
    <h2>${texts.yourAnswer}</h2>
    ${present} ${answers === 'closed' && html`<p class="muted">${texts.closed(company)}</p>`}
    ${answers === 'open' && forms(shared, place, standing, refused)}
  </section>`;
}

function forms({ visit, queue }: Shared, place: Place, { answer, revision }: Standing, refused?: RefusedForm): Html {
  const { texts } = visit;
  const now = queue.store.now();

  const form = (status: Verdict['status'], label: string, field?: Html): Html =>
    html`<form method="post" action="${visit.addressOf(place)}">
      <input type="hidden" name="revision" value="${revision}" />
      <input type="hidden" name="status" value="${status}" />
      ${field}
      <button class="${(field !== undefined || !answer) && 'primary'}">${label}</button>
    </form>`;

  const folded = (summary: string, status: Verdict['status'], label: string, field: Html): Html =>
    html`<details ${refused?.status === status && 'open'}>
      <summary>${summary}</summary>
      ${form(status, label, field)}
    </details>`;

  const paidOn = html`<label class="tight">
    ${texts.paidOn}
    <input
      type="date"
      name="paidOn"
      required
      min="${EARLIEST_PAYMENT}"
      max="${latestDay(now)}"
      value="${refused?.paidOn}"
    />
  </label>`;

  const reason = html`<label class="tight">
    ${texts.reason}
    <textarea name="reason" rows="3" required maxlength="${LIMITS.statusReasonLength}">${refused?.reason}</textarea>
  </label>`;

  return html`<div class="tight">
    <small>${answer ? texts.canChange : texts.noAnswer}</small>
    ${answer?.status !== 'accepted' && form('accepted', texts.accept)}
    ${folded(texts.havePaid, 'paid', texts.reportPayment, paidOn)}
    ${folded(texts.reject, 'rejected', texts.sendRejection, reason)}
  </div>`;
}

function latestDay(now: Date): string {
  return new Date(now.getTime() + EARLIEST_ZONE_MS).toISOString().slice(0, 10);
}
