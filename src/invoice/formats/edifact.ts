// EDIFACT's INVOIC message, in any directory: as EN 16931 binds it, as EANCOM uses it, and older ones. They choose
// different qualifiers for the same thing, so several are tried, in order.
import type { Message } from '../edifact/messages.js';
import type { Segment } from '../edifact/segment.js';
import { Segments } from '../edifact/segments.js';
import { type Amount, isNegative, isWithin, subtract, sum, sumOfAny } from '../model/decimal.js';
import { amountsOf, type Equation, type Figures, netEquations, netTermsOf, taxEquations } from '../model/equations.js';
import type { Address, Adjustment, Line, Party, Period, TaxRate, TaxRow, TaxType, Totals } from '../model/parts.js';
import { BLANK_HEAD, BLANK_PARTY, BLANK_TOTALS, type Body, type EmbeddedFile, type Head } from '../model/stated.js';
import { joined, present } from '../model/text.js';
import { earliest, periodOf, readDate } from './dates.js';
import type { EdifactFormat } from './format.js';
import { addressOf, preceding, referencesOf, taxRow } from './parts.js';
import { firstTaxId } from './tax-ids.js';
import { correctionOf, isCreditCode, isSelfBilledCode, markOf, paymentMethodOf, taxTypeOf } from './un-codes.js';

export const edifact: EdifactFormat<'edifact'> = {
  name: 'edifact',
  syntax: 'edifact',
  messageType: 'INVOIC',
  read: (message) => {
    const sections = sectionsOf(message);

    return { head: headOf(sections), body: () => bodyOf(sections, message) };
  },
};

interface Sections {
  header: Segments;
  /** The start of the header, where a date belongs to the invoice and not to a reference or a party. */
  opening: Segments;
  lines: Segments[];
  summary: Segments;
  followsStandard: boolean;
}

// In Spain, SCO and BCO are the legal entities behind the supplier's and the buyer's sites.
const SELLER_ROLES = ['SCO', 'SE', 'SU', 'II'];
const BUYER_ROLES = ['BCO', 'BY', 'IV', 'BT'];

const TOTAL_AMOUNTS = ['388', '77', '86', '39', '128'];
const PAYABLE_AMOUNTS = ['9', '139'];
const BASE64 = /^[A-Za-z\d+/\r\n]+={0,2}\s*$/;

/** The message's function, in `BGM`. */
const FUNCTIONS = { cancellation: '1', replacement: '5', duplicate: '7', copy: '31' };

/** Besides `VAT`, the codes of Spain's retail trade: exempt, IGIC, IPSI and the equivalence surcharge. */
const TAX_TYPES = new Map<string | null, TaxType>([
  ['EXT', 'vat'],
  ['IGI', 'igic'],
  ['IPS', 'ipsi'],
  ['RE', 'surcharge'],
]);
const WITHHOLDING = 'RET';

function sectionsOf({ segments }: Message): Sections {
  const [beforeSummary, summary] = new Segments(segments).splitAt('UNS');
  const [header, detail] = beforeSummary.splitAt('LIN');
  const followsStandard = header.all('FTX', 'DOC').some((note) => textOf(note)?.includes('en16931'));

  return { header, opening: header.splitAt('NAD')[0], lines: detail.groups('LIN', 'any'), summary, followsStandard };
}

function headOf(sections: Sections): Head {
  const { header, opening, summary } = sections;
  const start = header.find('BGM');
  const typeCode = start.text(1);
  const purpose = start.text(3);
  const withholdings = taxGroupsOf(summary, true).map(taxRowOf);
  const figures = figuresOf(sections, sum(amountsOf(withholdings)));
  const isCancellation = purpose === FUNCTIONS.cancellation;

  const instalments = [...header.groups('PAT', ['DTM', 'PCD', 'MOA']), ...header.groups('PYT', ['DTM', 'PCD', 'MOA'])]
    .map((terms) => ({ dueDate: dateOf(terms.find('DTM', '13')), amount: amountIn(terms, '23', '9'), account: null }))
    .filter(({ dueDate, amount }) => dueDate !== null && amount !== null);

  const head: Head = {
    ...BLANK_HEAD,
    mark: markOf(typeCode, purpose === FUNCTIONS.duplicate || purpose === FUNCTIONS.copy),
    typeCode,
    number: start.text(2),
    issueDate: dateOf(opening.find('DTM', '137', '3')),
    seller: partyIn(sections, SELLER_ROLES),
    buyer: partyIn(sections, BUYER_ROLES),
    isSelfBilled: isSelfBilledCode(typeCode),
  };
  if (isCancellation) return { ...head, kind: 'cancellation' };

  const total = summary.find('MOA', ...TOTAL_AMOUNTS, ...(figures.totals.prepaid === null ? PAYABLE_AMOUNTS : []));

  return {
    ...head,
    kind: isCreditCode(typeCode) ? 'credit_note' : 'invoice',
    dueDate: earliest(header.all('DTM', '13').map(dateOf)) ?? dateOf(header.find('DTM', '140')),
    deliveryDate: dateOf(opening.find('DTM', '35')),
    currency: header.find('CUX', '2', '1').text(1, 2) ?? header.find('CUX').text(1, 2) ?? total.text(1, 3),
    total: total.numeral(1, 2),
    amountPayable: summary.find('MOA', ...PAYABLE_AMOUNTS).numeral(1, 2),
    isTotalOptional: figures.totals.payable !== null,
    // Outside EN 16931, a credit note may be written in negative amounts already.
    isInverted: isCreditCode(typeCode) && (sections.followsStandard || !isNegative(figures.total ?? figures.net)),
    net: figures.net,
    tax: figures.tax,
    withheld: figures.withheld,
    totals: figures.totals,
    adjustments: figures.adjustments,
    taxes: figures.taxes,
    withholdings: withholdings.map(({ rate, base, amount }) => ({ rate, base, amount })),
    paymentMethod: paymentMethodOf(header.find('PAI').text(1, 3)),
    accounts: header.all('FII', 'RB', 'BF', 'RH').map((bank) => bank.text(2)),
    instalments,
    corrects: header
      .groups('RFF', ['DTM'])
      .filter(({ leader }) => leader.qualifier === 'OI' || leader.qualifier === 'IV')
      .filter(({ leader }) => leader.text(1, 2) !== head.number)
      .flatMap((group) => preceding(group.leader.text(1, 2), dateOf(group.find('DTM')))),
    correction: correctionOf(typeCode),
    isAmendment: purpose === FUNCTIONS.replacement,
    equations: equationsOf(figures, sections.followsStandard),
  };
}

function dateOf(date: Segment): string | null {
  const text = date.text(1, 2);
  const format = date.text(1, 3);

  // Formats 101, 201 and 202 have a year of two digits, and 4 has the day first.
  if (text === null) return null;
  if (/^(101|20[12])$/.test(format ?? '') || text.length === 6)
    return readDate(`${text < '70' ? 20 : 19}${text}`, 'YYYYMMDD');

  return readDate(
    format === '4' ? text.replace(/^(..)(..)/, '$1-$2-') : text,
    format === '4' ? 'DD-MM-YYYY' : 'YYYYMMDD',
  );
}

function amountIn(segments: Segments, ...qualifiers: string[]): Amount {
  return segments.find('MOA', ...qualifiers).decimal(1, 2);
}

function textOf(note: Segment): string | null {
  return joined(note.texts(4));
}

function partyGroupsOf(header: Segments, roles: string[]): Segments[] {
  const groups = header.groups('NAD', ['LOC', 'FII', 'MOA', 'RFF', 'DTM', 'DOC', 'CTA', 'COM']);

  return roles.flatMap((role) => groups.filter(({ leader }) => leader.qualifier === role));
}

/** A party often appears in several roles, in some of them only by its location number. */
function partyIn({ header, followsStandard }: Sections, roles: string[]): Party {
  const parties = partyGroupsOf(header, roles).map((group) => partyOf(group, followsStandard));
  const party = parties.find(({ taxId }) => taxId !== null) ?? parties.find(({ name }) => name !== null) ?? BLANK_PARTY;
  const named = parties.find(({ name, taxId }) => name !== null && (taxId ?? party.taxId) === party.taxId);

  return party.name !== null || named === undefined ? party : { ...named, taxId: party.taxId };
}

function partyOf(group: Segments, followsStandard: boolean): Party {
  const party = group.leader;
  const id = party.text(2);
  const channel = (code: string): string | null =>
    group
      .all('COM')
      .find((each) => each.text(1, 2) === code)
      ?.text(1) ?? null;

  // A long name goes on in further components, but EN 16931 has the trading name there.
  const name = joined(party.texts(4, 1, followsStandard ? 1 : 5)) ?? party.text(3);

  return {
    name: name ?? (/\d/.test(id ?? '') ? null : id),
    taxId: firstTaxId(...['VA', 'FC', 'AHP'].map((qualifier) => group.find('RFF', qualifier).text(1, 2))),
    address: addressIn(party),
    email: channel('EM'),
    phone: channel('TE'),
  };
}

function addressIn(party: Segment): Address | null {
  return addressOf({
    lines: [...party.texts(3, 2), ...party.texts(5)],
    postalCode: party.text(8),
    city: party.text(6),
    region: party.text(7, 4) ?? party.text(7),
    country: party.text(9),
  });
}

/** The taxes of a summary or a line. One that follows a discount or a charge belongs to that. */
function taxGroupsOf(segments: Segments, areWithheld: boolean): Segments[] {
  const [beforeAdjustments] = segments.splitAt('ALC');

  return beforeAdjustments
    .groups('TAX', ['MOA'])
    .filter(({ leader }) => (leader.text(2) === WITHHOLDING) === areWithheld);
}

function taxRateOf({ leader }: Segments): TaxRate {
  const code = leader.text(2);

  return { type: TAX_TYPES.get(code) ?? taxTypeOf(leader.text(6), code === 'VAT'), rate: leader.decimal(5, 4) };
}

function taxRowOf(group: Segments): TaxRow {
  const amount = amountIn(group, '124', '176', '150');
  const base = amountIn(group, '125', '79') ?? group.leader.decimal(4);
  const category = group.leader.text(6) ?? (group.leader.text(2) === 'EXT' ? 'E' : null);

  return taxRow({ ...taxRateOf(group), base, amount, category });
}

function adjustmentsIn(segments: Segments): Adjustment[] {
  return segments
    .groups('ALC', ['ALI', 'DTM', 'QTY', 'PCD', 'MOA', 'RTE', 'CUX', 'FTX'])
    .filter(({ leader }) => leader.qualifier === 'A' || leader.qualifier === 'C')
    .map((group): Adjustment => {
      const amount = amountIn(group, '204', '23', '8', '131');

      return {
        type: group.leader.qualifier === 'C' ? 'charge' : 'discount',
        reason: group.leader.text(5, 4) ?? group.leader.text(2) ?? group.leader.text(5),
        rate: group.find('PCD').decimal(1, 2),
        amount,
      };
    })
    .filter(({ rate, amount }) => (rate ?? amount) !== null);
}

function figuresOf({ header, lines, summary }: Sections, withheld: Amount): Figures {
  // Before the first tax or adjustment, these qualifiers speak of the whole invoice.
  const [overall] = summary.splitAt('TAX', 'ALC');
  const taxes = taxGroupsOf(summary, false).map(taxRowOf);
  const lineAmounts = lines.map((line) => amountIn(line, '203', '66'));
  const own = adjustmentsIn(header);
  const adjustments = own.length > 0 ? own : adjustmentsIn(summary);

  const totals: Totals = {
    ...BLANK_TOTALS,
    lines: amountIn(overall, '79'),
    discounts: amountIn(overall, '260'),
    charges: amountIn(overall, '259'),
    prepaid: amountIn(summary, '113'),
    rounding: amountIn(summary, '366', '165'),
    payable: amountIn(summary, ...PAYABLE_AMOUNTS),
  };

  const total = amountIn(summary, ...TOTAL_AMOUNTS) ?? (totals.prepaid === null ? totals.payable : null);
  const statedTax = amountIn(overall, '176', '124') ?? sumOfAny(amountsOf(taxes));
  const leftByTotal = subtract(total, statedTax ?? '0');

  // The taxable amount (125) is the net amount, unless some of that is outside the tax, as a deposit is.
  const candidates = present([
    amountIn(overall, '125'),
    sum(netTermsOf({ lineAmounts, adjustments, totals })),
    totals.lines,
  ]);
  const fitting = candidates.find((each) => leftByTotal !== null && isWithin('0.02', each, leftByTotal));
  const net = amountIn(overall, '389') ?? fitting ?? candidates[0] ?? leftByTotal;
  const tax = statedTax ?? (taxes.length > 0 ? subtract(total, net) : null) ?? (net === null ? null : '0');

  return { net, tax, withheld, total, taxes, totals, adjustments, lineAmounts };
}

/** Outside EN 16931, the totals of discounts and charges may include those of the lines, so they prove nothing. */
function equationsOf(figures: Figures, followsStandard: boolean): Equation[] {
  const ofNet = netEquations(figures, figures.net).filter(({ figure }) => followsStandard || figure === 'lines');

  return [...ofNet, ...taxEquations(figures)];
}

function bodyOf(sections: Sections, { objects }: Message): Body {
  const { header, opening, lines } = sections;
  const [delivery] = partyGroupsOf(header, ['DP', 'ST']);
  const payee = partyIn(sections, ['PE']);
  const notes = header.all('FTX').filter(({ qualifier }) => qualifier !== 'DOC' && qualifier !== 'AAB');
  const files = header.groups('EFI', ['CED', 'COM', 'RFF', 'DTM', 'QTY']);
  const filesById = new Map(files.map((file) => [file.find('RFF').text(1, 2), file.leader]));

  const valuesOf = (...qualifiers: string[]): string[] =>
    present([header, ...lines].flatMap((each) => each.all('RFF', ...qualifiers)).map((each) => each.text(1, 2)));

  return {
    lines: lines.map(lineOf),
    payee: (payee.name ?? payee.taxId) === null ? null : payee,
    deliveryAddress: delivery === undefined ? null : addressIn(delivery.leader),
    period: periodIn(opening),
    paymentTerms: joined(header.all('FTX', 'AAB').map(textOf), '\n'),
    references: referencesOf({
      order: valuesOf('ON', 'CO'),
      contract: valuesOf('CT'),
      delivery_note: valuesOf('DQ', 'AAK'),
      project: valuesOf('AEP'),
      buyer: valuesOf('CR'),
      payment: valuesOf('PQ'),
    }),
    notes: present(notes.map(textOf)),
    files: objects.map(({ header: object, bytes }): EmbeddedFile => {
      const file = filesById.get(object.text(2, 2));

      return {
        filename: file?.text(1) ?? null,
        mediaType: object.text(3, 2),
        description: file?.text(1, 2) ?? object.text(2, 2),
        content: () =>
          BASE64.test(bytes.toString('latin1')) ? Buffer.from(bytes.toString('latin1'), 'base64') : bytes,
      };
    }),
  };
}

function periodIn(segments: Segments): Period | null {
  return periodOf(dateOf(segments.find('DTM', '167')), dateOf(segments.find('DTM', '168')));
}

function lineOf(line: Segments): Line {
  const [description = null, ...more] = present(line.all('IMD').map((each) => joined(each.texts(3, 4, 5))));
  const quantity = line.find('QTY', '47', '12', '46', '61', '1');
  const price = line.find('PRI', 'AAA', 'INV', 'AAB');

  return {
    description,
    notes: [...more, ...present(line.all('FTX').map(textOf))],
    itemCode:
      line
        .all('PIA')
        .find((each) => each.text(2, 2) === 'SA')
        ?.text(2) ?? line.leader.text(3),
    quantity: quantity.decimal(1, 2),
    unit: quantity.text(1, 3),
    unitPrice: price.decimal(1, 2),
    baseQuantity: price.decimal(1, 5),
    adjustments: adjustmentsIn(line),
    net: amountIn(line, '203', '66'),
    taxes: taxGroupsOf(line, false).map(taxRateOf),
    period: periodIn(line),
  };
}
