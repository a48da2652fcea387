import { Eye, ScrollText } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { timeZone } from '../formats/times.js';
import { usePaging } from '../navigation/paging.js';
import { useFilters } from '../navigation/parameters.js';
import { audit } from '../texts/audit.js';
import { common } from '../texts/common.js';
import { words } from '../texts/words.js';
import { Button } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { CodeBlock } from '../ui/code-block.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Dialog, DialogButtons } from '../ui/dialog.js';
import { Fact, Facts } from '../ui/facts.js';
import { TextField } from '../ui/fields.js';
import { PagedTable } from '../ui/paged-table.js';
import { Empty } from '../ui/states.js';
import type { Column } from '../ui/table.js';
import { ExactTime } from '../ui/time.js';
import { TwoLines } from '../ui/two-lines.js';
import { actionNameOf, actorNameOf, subjectNameOf, type Entry } from './audit-wording.js';

export function AuditLog(): ReactNode {
  return (
    <Card title={words.auditLog} description={audit.help} flush>
      <AuditTable />
    </Card>
  );
}

/** `extra` is the tenant column of the operator's audit log. */
export function AuditTable({ extra }: { extra?: Column<Entry> }): ReactNode {
  const paging = usePaging();
  const [{ from, to }, change] = useFilters();
  const hasPeriod = (from ?? to) !== undefined;
  const query = { ...paging.query, from, to, timeZone: hasPeriod ? timeZone : undefined };
  const list = useAnswer('listAuditEntries', { query }, { keepsLast: true });
  const nothing = !hasPeriod ? audit.empty : from && to && from > to ? audit.backwards : audit.emptyPeriod;

  const view = (entry: Entry): ReactNode => (
    <DialogButton small variant="quiet" icon={Eye} opens={<EntryDialog entry={entry} />}>
      {common.view}
    </DialogButton>
  );

  return (
    <>
      <div className="toolbar period">
        <DayFilter name="from" label={audit.since} />
        <DayFilter name="to" label={audit.until} />
        {hasPeriod && (
          <Button variant="quiet" onClick={() => change({ from: undefined, to: undefined })}>
            {audit.allDates}
          </Button>
        )}
      </div>
      <PagedTable
        label={words.auditLog}
        list={list}
        paging={paging}
        empty={<Empty icon={ScrollText} title={nothing} />}
        columns={[
          { label: audit.action, kind: 'title', cell: (entry) => <ActionCell entry={entry} /> },
          { label: audit.actor, cell: actorNameOf },
          extra ?? false,
          { label: common.when, kind: 'short', cell: ({ at }) => <ExactTime at={at} /> },
          { label: common.actions, kind: 'actions', cell: view },
        ]}
      />
    </>
  );
}

/** While it has the focus it shows what is typed, since the URL follows a moment later and would undo a keystroke. */
function DayFilter({ name, label }: { name: string; label: string }): ReactNode {
  const [filters, change] = useFilters();
  const [typed, setTyped] = useState<string>();

  return (
    <TextField
      label={label}
      name={name}
      type="date"
      max="9999-12-31"
      value={typed ?? filters[name] ?? ''}
      onChange={({ target: { value } }) => {
        setTyped(value);
        change({ [name]: value });
      }}
      onBlur={() => setTyped(undefined)}
    />
  );
}

/** Users who sign in, or change their own password, are not named twice. */
function ActionCell({ entry }: { entry: Entry }): ReactNode {
  const subject = !entry.path.startsWith('/v1/auth/') && subjectNameOf(entry);

  return <TwoLines second={subject}>{actionNameOf(entry)}</TwoLines>;
}

function EntryDialog({ entry }: { entry: Entry }): ReactNode {
  return (
    <Dialog title={actionNameOf(entry)}>
      <Facts>
        <Fact label={audit.subject} wide>
          {subjectNameOf(entry)}
        </Fact>
        <Fact label={audit.actor}>{actorNameOf(entry)}</Fact>
        <Fact label={common.when}>
          <ExactTime at={entry.at} />
        </Fact>
        <Fact label={audit.from}>{entry.ip}</Fact>
        <Fact label={audit.path} wide>
          {entry.path !== '' && <code>{entry.path}</code>}
        </Fact>
        <Fact label={common.identifier} wide>
          {entry.subject && <code>{entry.subject.id}</code>}
        </Fact>
        <Fact label={audit.changes} wide>
          {entry.changes && <CodeBlock label={audit.changes}>{JSON.stringify(entry.changes, null, 2)}</CodeBlock>}
        </Fact>
      </Facts>
      <DialogButtons />
    </Dialog>
  );
}
