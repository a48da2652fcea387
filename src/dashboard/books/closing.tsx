import { Lock, LockOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { periodAt, periodOf, type Quarter } from '../../base/calendar/quarters.js';
import { groupBy } from '../../base/group-by.js';
import type { Company } from '../../client/index.js';
import { isZero, negate, sum } from '../../invoice/model/decimal.js';
import { useRights } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { formatCount } from '../formats/numbers.js';
import { useToday } from '../payments/use-today.js';
import { books, closing as texts } from '../texts/books/books.js';
import type { Book } from '../texts/books/doubts.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Fact, Facts } from '../ui/facts.js';
import { Choice } from '../ui/fields.js';
import { Notice } from '../ui/notice.js';
import { ExactTime } from '../ui/time.js';
import { quarterName } from '../worklist/quarters.js';
import { MissingNotice } from './file-card.js';
import { addUp, AMOUNTS, euros, FiguresTable, rateName, type Total } from './rate-table.js';
import { useBook } from './use-book.js';

interface ClosingProps {
  company: Company;
  book: Book;
}

export function closingOf({ closings, quarter }: Book): Book['closings'][number] | undefined {
  return closings.find((closing) => closing.quarter === quarter);
}

export function totalsOfQuarter({ totals, quarter }: Book): Total[] {
  return totals.filter((total) => total.quarter === quarter);
}

/** The four figures that tell a quarter at a glance, each with its label. */
export function figuresOf(book: Book): [label: string, value: string][] {
  const ofSide = (side: Total['side']): Total[] => totalsOfQuarter(book).filter((total) => total.side === side);
  const selfCharged = addUp(ofSide('received'), 'selfCharged');

  return [
    [books.invoicesOf.issued, formatCount(book.invoices.issued)],
    [isZero(selfCharged) ? books.vatCharged : books.vatOwed, euros(sum([addUp(ofSide('issued'), 'tax'), selfCharged]))],
    [books.invoicesOf.received, formatCount(book.invoices.received)],
    [books.vatDeductible, euros(addUp(ofSide('received'), 'deductible'))],
  ];
}

/** A row for each amount that is no longer what the quarter was closed with. */
function changesOf(book: Book): string[][] {
  const [held, present] = [closingOf(book)?.totals, totalsOfQuarter(book)];
  if (!held) return [];

  const byRate = groupBy([...held, ...present], ({ side, rate }) => `${books.sides[side]} · ${rateName(rate)}`);

  return [...byRate].flatMap(([label, totals]) =>
    AMOUNTS.flatMap((name) => {
      const then = addUp(
        totals.filter((total) => held.includes(total)),
        name,
      );
      const now = addUp(
        totals.filter((total) => present.includes(total)),
        name,
      );
      const difference = sum([now, negate(then)]);

      return isZero(difference) ? [] : [[`${label} · ${books[name]}`, euros(then), euros(now), euros(difference)]];
    }),
  );
}

export function ChangesCard({ book }: { book: Book }): ReactNode {
  const rows = changesOf(book);

  return (
    rows.length > 0 && (
      <Card title={texts.changed} description={texts.changedHelp}>
        <FiguresTable
          title={texts.whatChanged}
          headings={[texts.whatChanged, texts.atClosing, texts.now, texts.difference]}
          rows={rows}
        />
      </Card>
    )
  );
}

export function ClosingCard({ company, book }: ClosingProps): ReactNode {
  const { change } = useRights();
  const hasBegun = periodOf(book) <= periodAt(useToday());
  const closing = closingOf(book);

  if (!closing) {
    return (
      <Card title={texts.title}>
        <p className="muted">{hasBegun ? texts.help : texts.notBegun}</p>
        {change && hasBegun && (
          <div className="row">
            <DialogButton icon={Lock} opens={<CloseDialog company={company} book={book} />}>
              {texts.close}
            </DialogButton>
          </div>
        )}
      </Card>
    );
  }

  return (
    <Card title={texts.title}>
      <Facts>
        <Fact label={texts.closedOn}>
          <ExactTime at={closing.closedAt} />
        </Fact>
        <Fact label={texts.closedBy}>{closing.closedBy?.name}</Fact>
      </Facts>
      {changesOf(book).length > 0 ? <Notice tone="warning" title={texts.changed} /> : <p>{texts.unchanged}</p>}
      {change && (
        <div className="row">
          <DialogButton icon={LockOpen} opens={<ReopenDialog company={company} period={book} />}>
            {texts.reopen}
          </DialogButton>
        </div>
      )}
    </Card>
  );
}

/** If the quarter has changed meanwhile, closing fails and the book is read again. The dialog then shows the new figures. */
function CloseDialog({ company, book: first }: ClosingProps): ReactNode {
  const valija = useValija();
  const { data: book = first } = useBook(company.id, first);
  const { year, quarter, fingerprint } = book;
  const isRunning = periodOf(book) === periodAt(useToday());

  return (
    <FormDialog
      title={texts.closeTitle(quarterName(book), company.name)}
      description={texts.closeHelp}
      submitLabel={texts.close}
      submit={() => valija.call('closeQuarter', { params: { id: company.id }, body: { year, quarter, fingerprint } })}
      success={texts.closeDone(quarterName(book))}
    >
      <Facts>
        {figuresOf(book).map(([label, value]) => (
          <Fact key={label} label={label}>
            {value}
          </Fact>
        ))}
      </Facts>
      <MissingNotice book={book} />
      {isRunning && (
        <Notice tone="warning" title={texts.notOver}>
          <Choice label={texts.closeAnyway} required />
        </Notice>
      )}
    </FormDialog>
  );
}

function ReopenDialog({ company, period }: { company: Company; period: Quarter }): ReactNode {
  const valija = useValija();
  const { year, quarter } = period;

  return (
    <FormDialog
      title={texts.reopenTitle(quarterName(period), company.name)}
      description={texts.reopenHelp}
      danger
      submitLabel={texts.reopen}
      submit={() => valija.call('reopenQuarter', { params: { id: company.id }, body: { year, quarter } })}
      success={texts.reopenDone(quarterName(period))}
    />
  );
}
