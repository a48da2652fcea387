import { BadgeCheck, Pencil } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { formatCalendarDate } from '../formats/times.js';
import { Link } from '../navigation/link.js';
import { useFilters } from '../navigation/parameters.js';
import { books } from '../texts/books/books.js';
import { choices as choiceTexts, inBook } from '../texts/books/choices.js';
import { invoiceTypes, operationKeys, qualifications, type InvoiceInBook } from '../texts/books/codes.js';
import { doubts as doubtHeadings, doubtTexts, type Doubt } from '../texts/books/doubts.js';
import type { Balance } from '../texts/books/payments.js';
import { common } from '../texts/common.js';
import { Badge } from '../ui/badge.js';
import { Button } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Fact, Facts } from '../ui/facts.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import { booksPath } from '../worklist/quarter-card.js';
import { quarterName } from '../worklist/quarters.js';
import { codeName } from './book-fields.js';
import { ChoicesDialog } from './choices-dialog.js';
import { RateTable } from './rate-table.js';

const MENDABLE: InvoiceInBook['omission'][] = [
  'no_date',
  'foreign_currency',
  'no_amounts',
  'number_reused',
  'unproved',
];

/** Nothing is asked of the gateway until it is unfolded. One that a link has unfolded is brought into view. */
export function InvoiceInBookFold({ balance }: { balance: Balance }): ReactNode {
  const [{ book, invoice }] = useFilters();
  const startsOpen = book === 'open' && invoice === String(balance.index);
  const element = useRef<HTMLDetailsElement>(null);
  const [isOpen, setIsOpen] = useState(startsOpen);
  const answer = useAnswer(
    'getInvoiceInBook',
    { params: { id: balance.documentId, index: balance.index } },
    { enabled: isOpen },
  );
  const isShown = startsOpen && answer.data !== undefined;

  useEffect(() => {
    if (isShown) element.current?.scrollIntoView({ block: 'nearest' });
  }, [isShown]);

  return (
    <details
      ref={element}
      className="disclosure"
      open={isOpen}
      onToggle={({ currentTarget }) => setIsOpen(currentTarget.open)}
    >
      <summary>{inBook.title}</summary>
      <div className="stack">
        {isOpen && <Loaded from={answer}>{(place) => <Place balance={balance} place={place} />}</Loaded>}
      </div>
    </details>
  );
}

interface PlaceProps {
  balance: Balance;
  place: InvoiceInBook;
}

function Place({ balance, place }: PlaceProps): ReactNode {
  const { change } = useRights();
  const { side, companyId } = balance;
  const { period, omission, isLate, isClosed, receptionNumber, rows, doubts, choices } = place;
  const { invoiceType, operationKey, receivedOn } = rows[0] ?? {};
  const untaxed = new Set(
    rows.flatMap((row) => (Number(row.tax) === 0 ? (row.exemption ?? row.qualification ?? []) : [])),
  );
  const flagged: Doubt['code'][] = isLate && omission === null ? ['after_closing', ...doubts] : doubts;

  return (
    <>
      {omission !== null && (
        <Notice
          tone={MENDABLE.includes(omission) ? 'warning' : 'neutral'}
          title={`${doubtHeadings.kinds[MENDABLE.includes(omission) ? 'missing' : 'left_out']}: ${doubtTexts[omission].name}`}
        >
          {doubtTexts[omission].advice}
        </Notice>
      )}
      {flagged.map((code) => (
        <Notice key={code} tone="warning" title={doubtTexts[code].name}>
          {doubtTexts[code].advice}
        </Notice>
      ))}
      <Facts>
        <Fact label={inBook.book}>{books.invoicesOf[side]}</Fact>
        <Fact label={books.quarter}>
          {period && <Link to={booksPath(companyId, period)}>{quarterName(period)}</Link>}
        </Fact>
        <Fact label={inBook.receptionNumber}>
          {side === 'received' && (receptionNumber ?? (omission === null && inBook.notYetNumbered))}
        </Fact>
        <Fact label={choiceTexts.receivedOn}>
          {side === 'received' && receivedOn && formatCalendarDate(receivedOn)}
        </Fact>
        <Fact label={choiceTexts.invoiceType}>{invoiceType && codeName(invoiceTypes, invoiceType)}</Fact>
        <Fact label={choiceTexts.operationKey}>{operationKey && codeName(operationKeys[side], operationKey)}</Fact>
        <Fact label={choiceTexts.qualification}>
          {[...untaxed].map((code) => codeName(qualifications, code)).join('; ')}
        </Fact>
      </Facts>
      {rows.length > 0 && <RateTable title={inBook.rows} side={side} rows={rows.filter(({ base }) => base)} />}
      <div className="row">
        {change && <Correcting balance={balance} place={place} />}
        {isClosed && balance.leftOut === null && <small>{inBook.isClosed}</small>}
        {balance.leftOut === null && Object.keys(choices).length > 0 && <Badge>{inBook.corrected}</Badge>}
      </div>
    </>
  );
}

function Correcting({ balance, place }: PlaceProps): ReactNode {
  const valija = useValija();
  const { documentId: id, index, side, leftOut, countedId } = balance;
  const { isGenuine = false } = place.choices;

  // A copy shows the choices of its invoice, but can take only this one.
  const body = { ...(countedId === null && place.choices), isGenuine: !isGenuine || undefined };
  const vouch = useChange(() => valija.call('setBookChoices', { params: { id, index }, body }), {
    success: common.saved,
  });

  if (leftOut === null) {
    return (
      !place.isClosed && (
        <DialogButton small icon={Pencil} opens={<ChoicesDialog balance={balance} place={place} />}>
          {inBook.correct}
        </DialogButton>
      )
    );
  }

  return (
    side === 'issued' &&
    (leftOut === 'unproved' || isGenuine) && (
      <Button small icon={BadgeCheck} busy={vouch.busy} onClick={() => vouch.run()}>
        {isGenuine ? inBook.unvouch : inBook.vouch}
      </Button>
    )
  );
}
