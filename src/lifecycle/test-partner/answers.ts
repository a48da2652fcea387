import type { Actor } from '../../accounts/callers.js';
import type { TestAnswer } from '../../base/channels.js';
import type { QueueContext } from '../../queue/context.js';
import { awaitsDecision } from '../../queue/documents/invoices.js';
import type { Verdict } from '../../queue/documents/status-document.js';
import type { Accept } from '../../queue/outbox/accept.js';
import { setInvoiceStatus } from '../../queue/outbox/set-status.js';

/** For each partner, in one round. */
const ANSWERS_PER_ROUND = 100;

export const AS_TEST_PARTNER: Actor = { type: 'operator', id: null, name: null };

const VERDICTS: Record<Exclude<TestAnswer, 'none'>, (today: string) => Verdict> = {
  accept: () => ({ status: 'accepted', reason: null, paidOn: null }),
  reject: () => ({ status: 'rejected', reason: 'The test partner was told to reject invoices.', paidOn: null }),
  pay: (today) => ({ status: 'paid', reason: null, paidOn: today }),
};

/** Has each test partner give its answer to the invoices that it has not answered yet. */
export async function answerTestInvoices(queue: QueueContext, accept: Accept, signal: AbortSignal): Promise<void> {
  const { reportSql: sql } = queue.store;

  const waiting = await sql<{ tenantId: string; documentId: string; index: number; answer: keyof typeof VERDICTS }[]>`
    select partner.tenant_id, answer, pending.* from test_partners as partner cross join lateral (
      select document_id, index from invoices as invoice
      where invoice.tenant_id = partner.tenant_id and inbound and ${awaitsDecision(sql)}
      order by position, index limit ${ANSWERS_PER_ROUND}
    ) as pending
    where answer <> 'none'`;

  for (const { answer, ...invoice } of waiting) {
    if (signal.aborted) return;

    await setInvoiceStatus(
      queue,
      accept,
      { ...invoice, sentBy: AS_TEST_PARTNER, audit: undefined },
      ({ status }, today) =>
        status === 'pending' ? { ...VERDICTS[answer](today), effectiveOn: today, payments: [] } : undefined,
    );
  }
}
