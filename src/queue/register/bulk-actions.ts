import type { AuditRecord } from '../../accounts/audit-record.js';
import { canAccess } from '../../accounts/access-scope.js';
import type { Caller } from '../../accounts/callers.js';
import { newId } from '../../base/ids.js';
import { Problem } from '../../base/problem.js';
import { isZero, subtract, sum } from '../../invoice/model/decimal.js';
import type { QueueContext } from '../context.js';
import type { Accept } from '../outbox/accept.js';
import { requireNotAfter, setInvoiceStatus } from '../outbox/set-status.js';
import { rowColumns } from './find-row.js';
import { refsOf } from './load.js';
import { addCollection } from './collections.js';
import { addingPayment, settingStatus } from './payments.js';
import { idOf, refOf, type RegisterRow } from './row.js';
import { stillCounting, updateRegister } from './update.js';

export const ACTIONS = ['accept', 'pay', 'collect'] as const;

/** `unchanged`: it was so already. `failed` has an error. The others say why it was left out. */
export const OUTCOMES = [
  'done',
  'unchanged',
  'has_warning',
  'unreviewed',
  'rejected',
  'left_out',
  'not_applicable',
  'not_found',
  'failed',
] as const;

export interface BulkAction {
  action: (typeof ACTIONS)[number];
  ids: string[];
  /** Default: today. */
  date?: string;
  confirmWarnings?: boolean;
}

export interface Outcome {
  id: string;
  outcome: (typeof OUTCOMES)[number];
  error: { code: string; message: string } | null;
}

type Candidate = RegisterRow & { isUnreviewed: boolean; takesStatus: boolean };

/** Each invoice has a commit of its own, so one that fails stops no other. Repeating the request does nothing twice. */
export async function actInBulk(
  queue: QueueContext,
  accept: Accept,
  caller: Caller,
  bulk: BulkAction,
  audit: AuditRecord,
): Promise<Outcome[]> {
  const { store } = queue;
  const { reportSql: sql } = store;
  const { tenantId } = caller;
  const refs = refsOf(sql, bulk.ids.map(refOf));

  const companies = await sql<{ companyId: string }[]>`
    select distinct company_id from ${refs} join documents on id = of_document where tenant_id = ${tenantId}`;
  const companyIds = companies.map(({ companyId }) => companyId).filter((id) => canAccess(caller, id));
  const { today, isBehind } = await updateRegister(store, { tenantId, companyIds });
  const { date = today } = bulk;

  if (isBehind) throw stillCounting();
  requireNotAfter(today, 'date', date);

  const candidates = await sql<Candidate[]>`
    select ${rowColumns(sql)}, documents.status = 'received' and recovered_at is not null and reviewed_at is null as is_unreviewed,
      documents.status = 'received' or documents.channel <> 'zcatp2p' as takes_status
    from ${refs} join register_rows as row on document_id = of_document and index = of_index join documents on id = of_document
    where row.company_id = any(${companyIds})`;

  const act = async (row: Candidate): Promise<Outcome['outcome']> => {
    const { documentId, index } = row;
    const invoice = { tenantId, documentId, index };
    let outcome: Outcome['outcome'] = obstacleOf(row, bulk) ?? 'done';
    if (outcome !== 'done') return outcome;

    if (bulk.action === 'collect') {
      await addCollection(store, invoice, { id: newId('pay'), date }, audit);

      return 'done';
    }

    const isPayment = bulk.action === 'pay';
    const verdict = { status: isPayment ? 'paid' : 'accepted', reason: null, paidOn: isPayment ? date : null } as const;

    // Somebody may have decided since the rows were read, and that decision stands.
    await setInvoiceStatus(queue, accept, { ...invoice, sentBy: caller.actor, audit }, (now, day) => {
      const isPaidNow = now.status === 'paid' && row.status !== 'paid';
      const decide =
        now.status === 'paid'
          ? addingPayment(store, invoice, { id: newId('pay'), date })
          : settingStatus(store, invoice, verdict, date);

      outcome = isPaidNow ? 'unchanged' : (obstacleOf({ ...row, status: now.status }, bulk) ?? 'done');

      return outcome === 'done' ? decide(now, day) : undefined;
    });

    return outcome;
  };

  const byId = new Map(candidates.map((row) => [idOf(row), row]));
  const outcomes: Outcome[] = [];

  for (const id of new Set(bulk.ids)) {
    const row = byId.get(id);

    try {
      outcomes.push({ id, outcome: row ? await act(row) : 'not_found', error: null });
    } catch (error) {
      if (!(error instanceof Problem)) throw error;

      outcomes.push({ id, outcome: 'failed', error: { code: error.code, message: error.message } });
    }
  }

  return outcomes;
}

function obstacleOf(row: Candidate, { action, confirmWarnings }: BulkAction): Outcome['outcome'] | undefined {
  const { status, side, payable, credited, paid, collected, outstanding } = row;

  const isDone = {
    accept: status === 'accepted' || status === 'paid',
    // One that payments and a credit note have settled together is still to be reported as paid.
    pay: status === 'paid' ? isZero(outstanding ?? '0') : isZero(outstanding) && isZero(paid),
    collect: isZero(subtract(payable, sum([credited, collected]))),
  };

  if (action === 'collect' ? side !== 'issued' : !row.takesStatus) return 'not_applicable';
  if (row.leftOut !== null) return 'left_out';
  if (isDone[action]) return 'unchanged';
  if (status === 'rejected') return 'rejected';
  if (row.isUnreviewed) return 'unreviewed';

  return row.warnings !== null && confirmWarnings !== true ? 'has_warning' : undefined;
}
