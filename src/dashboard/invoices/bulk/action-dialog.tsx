import { useState, type ReactNode } from 'react';
import { useValija } from '../../api/connection.js';
import { TranslatedError } from '../../api/problems.js';
import { formatCalendarDate } from '../../formats/times.js';
import { AboutCompany } from '../../navigation/about-company.js';
import { invoices } from '../../texts/invoices.js';
import { bulk } from '../../texts/register/bulk.js';
import { lists, type Entry } from '../../texts/register/lists.js';
import { selecting } from '../../texts/selection.js';
import { useDialogs } from '../../ui/dialog-host.js';
import { FormDialog } from '../../ui/dialog.js';
import { Disclosure } from '../../ui/disclosure.js';
import { Choice, Choices, TextField } from '../../ui/fields.js';
import { Notice } from '../../ui/notice.js';
import { formatSums } from '../../worklist/figures.js';
import { warningsOf } from '../entries.js';
import { act, obstacleOf, resultOf, sumsOf, type Action, type Result } from './actions.js';
import { describeEntry, ResultList, ResultsDialog } from './results.js';
import { startDownload } from './zip-parts.js';

const NAMED_COMPANIES = 5;

interface ActionDialogProps {
  action: Action;
  entries: Entry[];
  /** Selected, but no longer there. */
  gone: Entry[];
  /** In the tenant's time zone. */
  today: string;
  onDone: () => void;
}

export function ActionDialog({ action, entries, gone, today, onDone }: ActionDialogProps): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const [ticked, setTicked] = useState<string[]>([]);
  const [date, setDate] = useState(today);
  const [doneCount, setDoneCount] = useState(0);
  const texts = bulk.actions[action];

  const candidates = entries.filter((entry) => obstacleOf(entry, action) === undefined);
  const warned = candidates.filter(({ hasWarning }) => hasWarning);
  const included = candidates.filter(({ id, hasWarning }) => !hasWarning || ticked.includes(id));
  const sums = sumsOf(included, action);

  const passedOver = [
    ...entries.flatMap((entry) => {
      const obstacle = obstacleOf(entry, action);

      return obstacle ? resultOf(entry, action, obstacle) : [];
    }),
    ...gone.map((entry) => resultOf(entry, action, 'not_found')),
  ];

  const companyIds = [...new Set([...entries, ...gone].map(({ companyId }) => companyId))];
  const companyId = companyIds.length === 1 ? companyIds[0] : undefined;
  const look = { action, namesCompany: companyId === undefined };
  const isDated = action === 'pay' || action === 'collect';

  const submit = async (): Promise<Result[]> => {
    if (included.length === 0) throw new TranslatedError(bulk.nothingIncluded);

    const request = { date: isDated ? date : undefined, entries: included, onProgress: setDoneCount };
    const unticked = warned.filter(({ id }) => !ticked.includes(id));

    return [
      ...(await (action === 'download' ? startDownload(valija, included) : act(valija, { action, ...request }))),
      ...unticked.map((entry) => resultOf(entry, action, 'has_warning')),
      ...passedOver,
    ];
  };

  const showResults = (results: Result[]): void => {
    onDone();
    dialogs.open(
      <AboutCompany id={companyId}>
        <ResultsDialog results={results} {...look} />
      </AboutCompany>,
    );
  };

  return (
    <AboutCompany id={companyId}>
      <FormDialog
        title={texts.title(included.length)}
        description={texts.help}
        submitLabel={texts.label}
        submit={submit}
        onDone={showResults}
      >
        {included.length > 0 && (
          <p className="lines" aria-live="polite">
            <strong>{sums.length > 0 ? `${texts.sum}: ${formatSums(sums)}` : lists.inNoSum}</strong>
            {look.namesCompany && <small>{describeCompanies(included)}</small>}
          </p>
        )}
        {isDated && (
          <DateField
            label={action === 'pay' ? invoices.paidOn : bulk.collectedOn}
            {...{ date, today, included }}
            onChange={setDate}
          />
        )}
        {candidates.length > warned.length && (
          <ul className="bulk-rows" aria-label={selecting.rows} tabIndex={0}>
            {candidates.map((entry) => !entry.hasWarning && <li key={entry.id}>{describeEntry(entry, look)}</li>)}
          </ul>
        )}
        {warned.length > 0 && (
          <Choices label={bulk.warned(warned.length)}>
            <div className="bulk-rows bulk-ticks stack-tight">
              {warned.map((entry) => (
                <Choice
                  key={entry.id}
                  label={describeEntry(entry, look)}
                  hint={warningsOf(entry).join(' · ')}
                  checked={ticked.includes(entry.id)}
                  onChange={({ target }) =>
                    setTicked(target.checked ? [...ticked, entry.id] : ticked.filter((id) => id !== entry.id))
                  }
                />
              ))}
            </div>
          </Choices>
        )}
        {passedOver.length > 0 && (
          <Disclosure label={bulk.passedOver(passedOver.length)}>
            <ResultList results={passedOver} {...look} />
          </Disclosure>
        )}
        {doneCount > 0 && <small role="status">{bulk.progress(doneCount, included.length)}</small>}
      </FormDialog>
    </AboutCompany>
  );
}

function describeCompanies(entries: Entry[]): string {
  const names = [...new Map(entries.map(({ companyId, companyName }) => [companyId, companyName])).values()];
  const shown = names.slice(0, NAMED_COMPANIES).join(', ') + (names.length > NAMED_COMPANIES ? '…' : '');

  return names.length === 1 ? shown : `${bulk.ofCompanies(names.length)}: ${shown}`;
}

interface DateFieldProps {
  label: string;
  date: string;
  today: string;
  included: Entry[];
  onChange: (date: string) => void;
}

/** A date before an invoice's own is probably a slip, but may be an advance. So it is asked about. */
function DateField({ label, date, today, included, onChange }: DateFieldProps): ReactNode {
  const early = included.filter(({ invoice }) => date !== '' && date < (invoice.issueDate ?? '')).length;

  return (
    <>
      <TextField
        label={label}
        name="date"
        type="date"
        max={today}
        defaultValue={today}
        onChange={({ target }) => onChange(target.value)}
        required
      />
      {early > 0 && (
        <Notice tone="warning" title={bulk.beforeIssue(early)}>
          <Choice key={date} label={invoices.reallyPaidOn(formatCalendarDate(date))} required />
        </Notice>
      )}
    </>
  );
}
