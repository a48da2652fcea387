// The pages of a link to a document: one invoice, the list of a batch, or a file with no invoice in it.
import { LIMITS } from '../../../base/limits.js';
import type { Invoice, WholeInvoice } from '../../../invoice/invoice.js';
import { readDecimal } from '../../../invoice/model/decimal.js';
import { factsOf, phrase, plain } from '../../../invoice/paper/blocks.js';
import { numberOf, sheetOf } from '../../../invoice/paper/sheet.js';
import { accountText } from '../../../invoice/paper/tables.js';
import type { ShownInvoice } from '../../../queue/documents/invoices.js';
import { historiesOf, historyOf, standingOf } from '../../../queue/guests/answers.js';
import { answerCard, answerText, type RefusedForm } from './answer-form.js';
import { alert, notice, pager, type Page } from './frame.js';
import { html, type Html, type Part } from './html.js';
import { invoiceOf, readWholeInvoice, type Shared } from './shared-document.js';
import { blockHtml, factsHtml, tableHtml } from './sheet-html.js';
import { notThere, type Place, type Visit } from './visit.js';

const INVOICES_PER_PAGE = 50;
const LINES_PER_PAGE = 200;

export async function documentPage(shared: Shared): Promise<Page> {
  const invoices = shared.document.invoices ?? [];
  const isOneAskedFor = shared.visit.number('invoice') !== undefined;

  if (isOneAskedFor || invoices.length === 1) return invoicePage(shared);

  return invoices.length === 0 ? filePage(shared) : batchPage(shared, invoices);
}

export async function invoicePage(shared: Shared, refused?: RefusedForm): Promise<Page> {
  const { queue, visit, link, document } = shared;
  const { texts } = visit;
  const { index, summary } = invoiceOf(shared);
  const place = { invoice: visit.number('invoice'), page: visit.number('page') };

  const whole = await readWholeInvoice(shared, index);
  const standing = standingOf(summary, await historyOf(queue.store, document.id, index));
  const isBatch = (document.invoices?.length ?? 0) > 1;
  const listPage = Math.floor(index / INVOICES_PER_PAGE) + 1;

  const body = html` ${isBatch && html`<nav><a href="${visit.addressOf({ page: listPage })}">&larr; ${texts.allInvoices}</a></nav>`}
    ${testNotice(shared)} ${refused && alert(faultText(visit, refused))}
    ${summary.cancelledBy !== null && notice('warning', texts.cancelled)}
    ${summary.mark !== null && notice('warning', visit.wording.labels.marks[summary.mark])}
    ${summary.format === 'typed' && notice('neutral', texts.typed)}
    <div class="columns">
      <div class="stack">
        ${standing.answers !== 'needless' && whole && paymentCard(visit, whole)}
        ${answerCard(shared, place, standing, refused)}
        ${downloadsCard(shared, whole && summary.format !== 'typed' && copies(visit, place, whole))}
      </div>
      <article class="card sheet">${whole ? sheet(visit, place, whole) : summarySheet(shared, summary)}</article>
    </div>`;

  return { title: titleOf(visit, summary), link, place, isWide: true, body };
}

async function batchPage(shared: Shared, invoices: ShownInvoice[]): Promise<Page> {
  const { queue, visit, link, document } = shared;
  const { texts, wording } = visit;
  const place = { page: visit.number('page') };
  const { first, shown } = pageOf(invoices, place, INVOICES_PER_PAGE);
  const histories = await historiesOf(queue.store, document.id, first, shown.length);

  const rows = shown.map((invoice, rank) => {
    const standing = standingOf(invoice, histories[rank] ?? []);
    const hasAnswer = standing.answers === 'open' || standing.answer !== undefined;

    return [
      html`<a href="${visit.addressOf({ invoice: first + rank + 1 })}">${titleOf(visit, invoice)}</a>`,
      wording.date(invoice.issueDate),
      totalOf(visit, invoice),
      invoice.cancelledBy === null ? hasAnswer && answerText(visit, standing) : texts.cancelledInList,
    ];
  });

  const headings = [texts.invoice, wording.labels.head.issued, wording.labels.totals.gross, texts.yourAnswer];

  const body = html`${testNotice(shared)}
    <div class="columns">
      ${downloadsCard(shared)}
      <section class="card">
        ${tableHtml(headings, rows)} ${pager(visit, place, INVOICES_PER_PAGE, invoices.length)}
      </section>
    </div>`;

  return { title: texts.invoices(invoices.length), link, place, isWide: true, body };
}

function filePage(shared: Shared): Page {
  const { visit, link, document } = shared;
  const { texts } = visit;

  return {
    title: plain(document.filename ?? texts.document),
    link,
    body: [
      testNotice(shared),
      downloadsCard(shared),
      document.contentErasedAt === null && notice('neutral', texts.noData),
    ],
  };
}

function testNotice({ visit, document }: Shared): Part {
  return document.test && notice('warning', visit.texts.test);
}

function paymentCard(visit: Visit, whole: WholeInvoice): Html {
  const { texts, wording } = visit;
  const { labels } = wording;
  const [label, amount] = amountToPay(visit, whole);
  const accounts = whole.accounts.map((account) => html`<p class="account">${plain(accountText(account))}</p>`);

  return html`<section class="card">
    ${
      amount !== null &&
      html`<div>
        <small>${label}</small>
        <p class="amount">${money(visit, whole, amount)}</p>
      </div>`
    }
    ${whole.dueDate !== null && html`<div><small>${labels.head.due}</small>${wording.date(whole.dueDate)}</div>`}
    ${accounts.length > 0 && html`<div><small>${labels.payment.account}</small>${accounts}</div>`}
    <small>${accounts.length > 0 ? texts.accountHelp : texts.noAccount}</small>
  </section>`;
}

/** The sum that is nearest to what the guest owes, with its label. */
function amountToPay({ wording: { labels } }: Visit, { payable, gross, total }: WholeInvoice): [string, string | null] {
  if (payable !== null) return [labels.totals.payable, payable];

  return gross === null ? [labels.totals.stated, readDecimal(total)] : [labels.totals.gross, gross];
}

function downloadsCard({ visit, link, document }: Shared, more?: Part): Html {
  const { texts } = visit;
  const about = phrase([document.filename, texts.size(document.size)], ' · ') ?? '';

  const content =
    document.contentErasedAt === null
      ? html`<a class="button" href="${visit.addressOf({ download: 'original' })}">${texts.original}</a>
          <small>${plain(about)}</small>
          ${more}`
      : html`<p class="muted">${texts.erased(plain(link.companyName))}</p>`;

  return html`<section class="card">
    <h2>${texts.downloads}</h2>
    <div class="tight">${content}</div>
  </section>`;
}

function copies(visit: Visit, { invoice }: Place, { attachments }: WholeInvoice): Part {
  const attachmentLink = ({ filename }: WholeInvoice['attachments'][number], index: number): Html => {
    const address = visit.addressOf({ invoice, download: 'attachment', attachment: index + 1 });

    return html`<a href="${address}">${plain(filename)}</a>`;
  };

  return [
    html`<a class="button" href="${visit.addressOf({ invoice, download: 'pdf' })}">${visit.texts.readingCopy}</a>`,
    attachments.map(attachmentLink),
  ];
}

/** The block of findings is left out: it is advice for the company's own staff. */
function sheet(visit: Visit, place: Place, whole: WholeInvoice): Part {
  const { shown: lines } = pageOf(whole.lines, place, LINES_PER_PAGE);
  const linePager = pager(visit, place, LINES_PER_PAGE, whole.lines.length);

  return sheetOf({ ...whole, lines }, visit.language)
    .blocks.filter(({ name }) => name !== 'findings')
    .map((block) => blockHtml(block, block.name === 'lines' && linePager));
}

/** What is known of an invoice without its file. */
function summarySheet({ visit, document }: Shared, invoice: Invoice): Part {
  const { labels, date } = visit.wording;

  const facts = factsOf([
    [labels.parties.seller, phrase([invoice.sellerName, invoice.sellerTaxId], '\n')],
    [labels.parties.buyer, phrase([invoice.buyerName, invoice.buyerTaxId], '\n')],
    [labels.head.issued, date(invoice.issueDate)],
    [labels.head.due, date(invoice.dueDate)],
    [labels.totals.gross, totalOf(visit, invoice)],
  ]);

  return [factsHtml(facts), document.contentErasedAt === null && notice('neutral', visit.texts.unshown)];
}

function pageOf<Item>(items: Item[], { page = 1 }: Place, perPage: number): { first: number; shown: Item[] } {
  const first = (page - 1) * perPage;
  if (first > 0 && first >= items.length) throw notThere();

  return { first, shown: items.slice(first, first + perPage) };
}

function titleOf({ wording }: Visit, invoice: Invoice): string {
  return plain(phrase([wording.labels.kinds[invoice.kind], numberOf(invoice)]) ?? '');
}

function money({ wording }: Visit, { currency }: Invoice, amount: string | null): string | null {
  return amount && plain(phrase([wording.amount(amount), currency], '\u00a0') ?? '');
}

function totalOf(visit: Visit, invoice: Invoice): string | null {
  return money(visit, invoice, invoice.gross ?? readDecimal(invoice.total));
}

function faultText({ texts: { faults } }: Visit, { fault }: RefusedForm): string {
  return fault === 'reason' ? faults.reason(LIMITS.statusReasonLength) : faults[fault];
}
