import { Banknote, Download, HandCoins, ThumbsUp } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { LIMITS } from '../../../base/limits.js';
import { useRights } from '../../access/rights.js';
import { useChange } from '../../api/changes.js';
import { useValija } from '../../api/connection.js';
import { useCompany } from '../../companies/use-companies.js';
import { bulk } from '../../texts/register/bulk.js';
import type { Entry } from '../../texts/register/lists.js';
import { Button } from '../../ui/button.js';
import { useDialogs } from '../../ui/dialog-host.js';
import { SelectionBar, type Selection } from '../../ui/selection.js';
import { IDS_IN_URL } from '../downloading.js';
import type { InvoiceFilter, Sorting } from '../invoice-query.js';
import { ActionDialog } from './action-dialog.js';
import { inBatches, obstacleOf, type Action } from './actions.js';

/** The confirmation and the outcomes list every row, so "select all" stops here. */
const MOST_SELECTED = 2000;

const ICONS = { accept: ThumbsUp, pay: Banknote, collect: HandCoins, download: Download };

interface BulkBarProps {
  selection: Selection<Entry>;
  query: InvoiceFilter & Sorting;
  /** Of the whole list. */
  count: number;
}

export function BulkBar({ selection, query, count }: BulkBarProps): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const isRetired = Boolean(useCompany(query.companyId).data?.retiredAt);
  const mayChange = useRights().change && !isRetired;
  const { selected } = selection;

  // An answer that comes after the user has gone to another list must not select or open anything there.
  const isShown = useRef(true);

  useEffect(() => {
    isShown.current = true;

    return () => void (isShown.current = false);
  }, []);

  const selectAll = useChange(async () => {
    const entries: Entry[] = [];
    let cursor: string | undefined;

    do {
      const page = await valija.call('listInvoices', { query: { ...query, limit: LIMITS.pageSize, cursor } });

      entries.push(...page.data);
      cursor = page.nextCursor ?? undefined;
    } while (cursor !== undefined && entries.length < MOST_SELECTED);

    if (!isShown.current) return;

    selection.clear();
    selection.set(entries, true);
  });

  // A row that was ticked on another page may have changed since, and the confirmation must give today's sum.
  const confirm = useChange(async (action: Action) => {
    const fresh = new Map<string, Entry>();
    let today = '';

    for (const batch of inBatches(selected, IDS_IN_URL)) {
      const ids = batch.map(({ id }) => id).join();
      const page = await valija.call('listInvoices', { query: { companyId: query.companyId, ids, limit: IDS_IN_URL } });

      for (const entry of page.data) fresh.set(entry.id, entry);
      today = page.today;
    }

    const entries = selected.flatMap(({ id }) => fresh.get(id) ?? []);
    const gone = selected.filter(({ id }) => !fresh.has(id));

    if (isShown.current) dialogs.open(<ActionDialog {...{ action, entries, gone, today }} onDone={selection.clear} />);
  });

  const actions = (Object.keys(bulk.actions) as Action[]).filter(
    (action) =>
      (mayChange || action === 'download') && selected.some((entry) => obstacleOf(entry, action) === undefined),
  );

  return (
    <SelectionBar selection={selection}>
      {selected.length < Math.min(count, MOST_SELECTED) && (
        <Button small variant="quiet" busy={selectAll.busy} onClick={() => selectAll.run()}>
          {count > MOST_SELECTED ? bulk.selectFirst(MOST_SELECTED) : bulk.selectAll(count)}
        </Button>
      )}
      {actions.map((action) => (
        <Button
          key={action}
          small
          icon={ICONS[action]}
          busy={confirm.busy || selectAll.busy}
          aria-haspopup="dialog"
          onClick={() => confirm.run(action)}
        >
          {bulk.actions[action].label}
        </Button>
      ))}
    </SelectionBar>
  );
}
