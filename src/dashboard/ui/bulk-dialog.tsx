import type { ReactNode } from 'react';
import { selecting } from '../texts/selection.js';
import { Badge } from './badge.js';
import { useDialogs } from './dialog-host.js';
import { Dialog, DialogButtons, FormDialog } from './dialog.js';
import type { FormValues } from './form-values.js';

export interface Outcome<Row> {
  row: Row;
  failed: boolean;
  /** What became of the row, or why nothing did. */
  text: string;
}

interface BulkDialogProps<Row> {
  title: string;
  description: string;
  submitLabel: string;
  rows: Row[];
  show: (row: Row) => ReactNode;
  submit: (values: FormValues) => Promise<Outcome<Row>[]>;
  onDone: () => void;
  children?: ReactNode;
}

/** Confirms an action on several rows, which it lists, and then tells what became of each. */
export function BulkDialog<Row extends { id: string }>(props: BulkDialogProps<Row>): ReactNode {
  const { rows, show, onDone, children, ...form } = props;
  const dialogs = useDialogs();

  return (
    <FormDialog
      {...form}
      onDone={(outcomes) => {
        onDone();
        dialogs.open(<OutcomesDialog outcomes={outcomes} show={show} />);
      }}
    >
      {children}
      <ul className="bulk-rows" aria-label={selecting.rows} tabIndex={0}>
        {rows.map((row) => (
          <li key={row.id}>{show(row)}</li>
        ))}
      </ul>
    </FormDialog>
  );
}

type OutcomesProps<Row> = Pick<BulkDialogProps<Row>, 'show'> & { outcomes: Outcome<Row>[] };

function OutcomesDialog<Row extends { id: string }>({ outcomes, show }: OutcomesProps<Row>): ReactNode {
  const failures = outcomes.filter(({ failed }) => failed);
  const successes = outcomes.filter(({ failed }) => !failed);
  const counts = [
    selecting.done(successes.length),
    ...(failures.length > 0 ? [selecting.failed(failures.length)] : []),
  ];

  return (
    <Dialog title={counts.join(', ')}>
      <ul className="bulk-rows" aria-label={selecting.outcomes} tabIndex={0}>
        {[...failures, ...successes].map(({ row, failed, text }) => (
          <li key={row.id} className="lines">
            <span>{show(row)}</span>
            <small>
              {failed && <Badge tone="danger">{selecting.failure}</Badge>} {text}
            </small>
          </li>
        ))}
      </ul>
      <DialogButtons />
    </Dialog>
  );
}
