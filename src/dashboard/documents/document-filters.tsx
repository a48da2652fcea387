import { ListFilter, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { TranslatedError } from '../api/problems.js';
import { shortId } from '../companies/short-device-id.js';
import { amountAsTyped, formatMoney, parseAmount } from '../formats/numbers.js';
import { formatCalendarDate } from '../formats/times.js';
import { useFilters, type Changes } from '../navigation/parameters.js';
import { booking } from '../texts/booking.js';
import { channels } from '../texts/channels.js';
import { common } from '../texts/common.js';
import { documentList } from '../texts/document-list.js';
import { documents, filters } from '../texts/documents.js';
import { invoices } from '../texts/invoices.js';
import { textFor } from '../texts/say.js';
import { confirming, warningNames } from '../texts/warnings.js';
import { Button } from '../ui/button.js';
import { Field, Select, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { SearchBox } from '../ui/search-box.js';
import { ALL_FILTERS, DETAILED_FILTERS, type DetailedFilter } from './document-query.js';
import { peerOfDocument } from './naming.js';
import { useSenders } from './use-senders.js';

const KINDS: Record<
  DetailedFilter,
  'text' | 'amount' | 'date' | 'peer' | 'device' | 'channel' | 'sender' | 'flag' | 'warning' | 'booking'
> = {
  number: 'text',
  party: 'text',
  taxId: 'text',
  minTotal: 'amount',
  maxTotal: 'amount',
  issuedFrom: 'date',
  issuedTo: 'date',
  createdFrom: 'date',
  createdTo: 'date',
  peerId: 'peer',
  peerDeviceId: 'device',
  channel: 'channel',
  untyped: 'flag',
  noTransport: 'flag',
  sentBy: 'sender',
  legalHold: 'flag',
  dismissed: 'flag',
  recovered: 'flag',
  unreviewed: 'flag',
  warning: 'warning',
  booked: 'booking',
  test: 'flag',
};

/** `peerId` has no field: the link from a peer's view sets it. Links from release 0.1.0 have `peerDeviceId` instead. */
const FIELD_GROUPS: DetailedFilter[][] = [
  ['number', 'party', 'taxId', 'warning', 'booked'],
  ['minTotal', 'maxTotal', 'sentBy', 'channel', 'test'],
  ['issuedFrom', 'issuedTo', 'legalHold', 'untyped', 'noTransport'],
  ['createdFrom', 'createdTo', 'dismissed', 'recovered', 'unreviewed'],
];

const WARNINGS: Record<string, string> = {
  any: confirming.anyWarning,
  ...Object.fromEntries(Object.entries(warningNames).filter(([code]) => code !== 'already_sent')),
};

/** By the prefix of an id. Any other id is an API key's. */
const SENDER_TYPES = { usr: 'user', gst: 'guest_link' } as const;

const FLAGS: Record<string, string> = { true: common.yes, false: common.no };
const BOOKINGS: Record<string, string> = { false: booking.notYet, true: booking.booked };

/** `rows` are the documents on screen, which know the names of their peers and senders. */
export function DocumentFilters({ rows }: { rows: Document[] }): ReactNode {
  const [given, change] = useFilters();
  const [isOpen, setIsOpen] = useState(false);
  const active = DETAILED_FILTERS.filter((name) => given[name]);
  const senders = useSenders(rows, isOpen || given.sentBy !== undefined);

  const show = {
    text: String,
    amount: (value: string) => formatMoney(value, null),
    date: formatCalendarDate,
    peer: (id: string) => {
      const row = rows.find(({ peerId }) => peerId === id);

      return row ? peerOfDocument(row) : filters.chosenPeer;
    },
    channel: (value: string) => textFor(channels.names, value) ?? filters.either,
    device: (id: string) => rows.find(({ peerDeviceId }) => peerDeviceId === id)?.peerName ?? shortId(id),
    sender: (id: string) =>
      textFor(senders, id) ?? documentList.unnamedSenders[textFor(SENDER_TYPES, id.slice(0, 3)) ?? 'api_key'],
    warning: (value: string) => textFor(WARNINGS, value) ?? filters.either,
    booking: (value: string) => textFor(BOOKINGS, value) ?? filters.either,
    flag: (value: string) => textFor(FLAGS, value) ?? filters.either,
  };

  // The chosen sender is always among the options, or applying the form would drop that filter.
  const senderOptions = { ...senders, ...(given.sentBy && { [given.sentBy]: show.sender(given.sentBy) }) };

  const select = (name: string, label: string, options: Record<string, string>): ReactNode => (
    <Select
      aria-label={label}
      options={options}
      value={given[name] ?? ''}
      onChange={({ target }) => change({ [name]: target.value })}
    />
  );

  return (
    <>
      <div className="toolbar">
        <SearchBox label={filters.search} value={given.q} onSearch={(q) => change({ q })} />
        {select('status', documents.delivery, {
          '': filters.anyDelivery,
          ...documents.statuses,
          delivered: filters.deliveredOrMailed,
        })}
        {select('invoiceStatus', invoices.status, { '': filters.anyInvoiceStatus, ...invoices.statuses })}
        <Button icon={ListFilter} aria-expanded={isOpen} onClick={() => setIsOpen(!isOpen)}>
          {filters.more}
        </Button>
      </div>
      {isOpen && <FilterPanel key={active.join()} given={given} senders={senderOptions} onApply={change} />}
      {active.length > 0 && (
        <div className="toolbar">
          {active.map((name) => {
            const shown = `${filters.names[name]}: ${show[KINDS[name]](given[name] ?? '')}`;

            return (
              <Button key={name} small aria-label={filters.remove(shown)} onClick={() => change({ [name]: undefined })}>
                {shown}
                <X />
              </Button>
            );
          })}
          <ClearFilters quiet />
        </div>
      )}
    </>
  );
}

export function ClearFilters({ quiet }: { quiet?: true }): ReactNode {
  const [, change] = useFilters();
  const nothing = Object.fromEntries(ALL_FILTERS.map((name) => [name, undefined]));

  return (
    <Button small={quiet} variant={quiet && 'quiet'} onClick={() => change(nothing)}>
      {filters.clear}
    </Button>
  );
}

interface FilterPanelProps {
  given: Changes;
  senders: Record<string, string>;
  onApply: (changes: Changes) => void;
}

function FilterPanel({ given, senders, onApply }: FilterPanelProps): ReactNode {
  const choices: Partial<Record<string, Record<string, string>>> = {
    sender: { '': filters.anyone, ...senders },
    channel: { '': filters.either, ...channels.names },
    booking: { '': filters.either, ...BOOKINGS },
    flag: { '': filters.either, ...FLAGS },
    warning: { '': filters.either, ...WARNINGS },
  };

  const field = (name: DetailedFilter): ReactNode => {
    const options = choices[KINDS[name]];

    return options ? (
      <Field key={name} label={filters.names[name]}>
        {(control) => <Select {...control} name={name} options={options} defaultValue={given[name]} />}
      </Field>
    ) : (
      <TextField
        key={name}
        label={filters.names[name]}
        name={name}
        type={KINDS[name] === 'date' ? 'date' : 'text'}
        maxLength={200}
        defaultValue={KINDS[name] === 'amount' ? amountAsTyped(given[name] ?? '') : given[name]}
      />
    );
  };

  return (
    <div className="filter-panel">
      <Form submitLabel={filters.apply} submit={(values) => Promise.resolve(readFilters(values))} onDone={onApply}>
        <div className="field-grid">
          {FIELD_GROUPS.map((names) => (
            <div key={names[0]} className="stack">
              {names.map(field)}
            </div>
          ))}
        </div>
      </Form>
    </div>
  );
}

function readFilters(values: FormValues): Changes {
  const entries = FIELD_GROUPS.flat().map((name): [string, string] => {
    const typed = values.text(name);
    const value = KINDS[name] === 'amount' && typed !== '' ? parseAmount(typed) : typed;
    if (value === undefined) throw new TranslatedError(filters.badAmount(typed));

    return [name, value];
  });

  return Object.fromEntries(entries);
}
