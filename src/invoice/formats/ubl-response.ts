// A UBL Invoice Response holds no invoice: it is what the recipient of one says about it.
import { DOCUMENT_LIMITS } from '../limits.js';
import type { Kind, PartyName } from '../model/parts.js';
import type { InvoiceAnswer, InvoiceResponse } from '../model/response.js';
import { clip, joined } from '../model/text.js';
import { Unreadable } from '../unreadable.js';
import type { Element } from '../xml/element.js';
import { readDate } from './dates.js';
import { ublPartyOf } from './ubl-party.js';
import { isBillingCode, isCreditCode } from './un-codes.js';

export const RESPONSE_ROOT = 'ApplicationResponse';

/** The same root also reports that a message arrived or failed its validation, and answers catalogues. */
const OTHER_USES = /:ml[rs]:|message_level|catalogue|biitrns0(58|71)/i;
const TIME = /^([01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(Z|[+-](?:0\d|1[0-4]):[0-5]\d)?$/;

/** The codes of UNTDID 4343 that Peppol uses, and Denmark's. `CA` is an acceptance on conditions. */
const STATUSES = new Map<string | null, InvoiceAnswer['status']>([
  ['AP', 'accepted'],
  ['CA', 'accepted'],
  ['RE', 'rejected'],
  ['PD', 'paid'],
  ['BusinessAccept', 'accepted'],
  ['BusinessReject', 'rejected'],
]);

const PARTLY_PAID = 'PPD';

/** What Peppol's reason codes mean, for a response that gives a code and no words. */
const REASONS = new Map(
  Object.entries({
    REF: 'A reference is wrong or missing',
    LEG: 'The legal information is wrong',
    REC: 'The receiver is unknown',
    QUA: 'The quality of the items is not acceptable',
    DEL: 'The delivery is not acceptable',
    PRI: 'The prices are wrong',
    QTY: 'The quantities are wrong',
    ITM: 'The items are wrong',
    PAY: 'The payment terms are wrong',
    UNR: 'The transaction is not recognised',
    FIN: 'The financing terms are wrong',
    PPD: 'It is partly paid',
  }),
);

/** Null if the response is about something other than invoices. */
export function readResponse(root: Element): InvoiceResponse | null {
  if (OTHER_USES.test(root.text('CustomizationID') ?? '')) return null;

  const time = root.text('IssueTime') ?? '';
  const note = root.text('Note');
  const response: InvoiceResponse = {
    issueDate: readDate(root.text('IssueDate')),
    issueTime: TIME.test(time) ? time.replace(/\.\d+/, '') : null,
    sender: nameOf(root.at('SenderParty')),
    receiver: nameOf(root.at('ReceiverParty')),
    answers: [],
  };

  for (const group of root.all('DocumentResponse')) {
    const verdict = verdictOf(group, response, note);

    for (const reference of group.all('DocumentReference')) {
      const number = short(reference.text('ID'));
      const kind = kindOf(reference.text('DocumentTypeCode'));
      if (number === null || kind === 'other') continue;

      response.answers.push({ number, issueDate: readDate(reference.text('IssueDate')), kind, ...verdict });
    }
  }

  if (response.answers.length > DOCUMENT_LIMITS.invoices) {
    throw new Unreadable('too_large', `The response names more than ${DOCUMENT_LIMITS.invoices} invoices.`);
  }

  return response.answers.length === 0 ? null : response;
}

function verdictOf(
  group: Element,
  { sender, receiver, issueDate }: InvoiceResponse,
  note: string | null,
): Omit<InvoiceAnswer, 'number' | 'issueDate' | 'kind'> {
  const verdict = group.at('Response');
  const code = verdict.text('ResponseCode');
  const isPartlyPaid = code === 'PD' && verdict.texts('Status', 'StatusReasonCode').includes(PARTLY_PAID);
  const [seller, buyer] = [group.at('IssuerParty'), group.at('RecipientParty')];

  const reasons = verdict
    .all('Status')
    .map(
      (status) => joined(status.texts('StatusReason')) ?? REASONS.get(status.text('StatusReasonCode') ?? '') ?? null,
    );

  return {
    seller: seller.exists ? nameOf(seller) : receiver,
    buyer: buyer.exists ? nameOf(buyer) : sender,
    code: short(code),
    status: isPartlyPaid ? null : (STATUSES.get(code) ?? null),
    reason: short(joined([...verdict.texts('Description'), ...reasons], '; ') ?? note),
    date: readDate(verdict.text('EffectiveDate')) ?? issueDate,
  };
}

/** A response may also name other documents, such as the payment. */
function kindOf(typeCode: string | null): Kind | 'other' | null {
  if (typeCode === null) return null;
  if (isCreditCode(typeCode) || /^credit ?note$/i.test(typeCode)) return 'credit_note';

  return isBillingCode(typeCode) || /^invoice$/i.test(typeCode) ? 'invoice' : 'other';
}

function nameOf(party: Element): PartyName {
  const { name, taxId } = ublPartyOf(party);

  return { name: short(name), taxId: short(taxId) };
}

function short(text: string | null): string | null {
  return clip(text, DOCUMENT_LIMITS.valueCharacters);
}
