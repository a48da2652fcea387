import { CircleCheck, CircleHelp, EyeOff, FileWarning } from 'lucide-react';
import type { ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import { useRights } from '../access/rights.js';
import { useCompany } from '../companies/use-companies.js';
import { invoiceAddress } from '../documents/invoice-address.js';
import { UPLOAD_PATH } from '../filing/upload/filing-host.js';
import { formatCount } from '../formats/numbers.js';
import { MAIL_PATHS } from '../mailboxes/mail-facts.js';
import { Link } from '../navigation/link.js';
import { useOriginState } from '../navigation/origin.js';
import { withScope } from '../navigation/scope.js';
import { books, shortQuarterName } from '../texts/books/books.js';
import { doubts as texts, doubtTexts, type Book, type Doubt } from '../texts/books/doubts.js';
import { leftOut } from '../texts/books/payments.js';
import { uploading } from '../texts/filing.js';
import type { Appearance } from '../ui/badge.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Disclosure } from '../ui/disclosure.js';
import { Item } from '../ui/item.js';
import { Empty } from '../ui/states.js';
import { BookSettingsButton } from './book-settings.js';

const APPEARANCES: Record<Doubt['kind'], Appearance> = {
  missing: { tone: 'danger', icon: FileWarning },
  doubtful: { tone: 'warning', icon: CircleHelp },
  left_out: { tone: 'neutral', icon: EyeOff },
};

/** More items than this are folded away. */
const SHOWN_AT_ONCE = 5;

/** These are about the company, so they have no count. */
const OF_THE_COMPANY: Doubt['code'][] = ['no_company_tax_id', 'no_activity'];

/** Their invoice's page begins with what there is to know. */
const READ_FROM_THE_TOP: Doubt['code'][] = ['warned', 'rejected', 'number_reused', 'copy'];

interface BookProps {
  companyId: string;
  book: Book;
}

/** Not after a restore, whose notice says that purchases may be missing. */
export function NoDoubtsCard({ book }: { book: Book }): ReactNode {
  return (
    !book.restore &&
    book.doubts.every(({ kind }) => kind === 'left_out') && (
      <Card flush>
        <Empty icon={CircleCheck} tone="good" title={texts.none}>
          {texts.noneHelp}
        </Empty>
      </Card>
    )
  );
}

export function DoubtCard({ kind, companyId, book }: BookProps & Pick<Doubt, 'kind'>): ReactNode {
  const doubts = book.doubts.filter((doubt) => doubt.kind === kind);
  if (doubts.length === 0) return null;

  return (
    <Card title={texts.kinds[kind]} description={texts.sinceJanuary} flush>
      <ul className="items doubts" aria-label={texts.kinds[kind]}>
        {doubts.map((doubt) => {
          const { code, count, items } = doubt;
          const { name, advice } = doubtTexts[code];
          const isFolded = items.length > (kind === 'left_out' ? 0 : SHOWN_AT_ONCE);

          return (
            <Item
              key={code}
              {...APPEARANCES[kind]}
              title={OF_THE_COMPANY.includes(code) ? name : `${name}: ${formatCount(count)}`}
              actions={<Remedy doubt={doubt} companyId={companyId} book={book} />}
            >
              <span className="muted">{advice}</span>
              {isFolded ? (
                <Disclosure label={texts.which}>
                  <DoubtItems doubt={doubt} />
                </Disclosure>
              ) : (
                items.length > 0 && <DoubtItems doubt={doubt} />
              )}
            </Item>
          );
        })}
      </ul>
    </Card>
  );
}

function isGap({ code }: Doubt): boolean {
  return code === 'series_gap' || code === 'reception_gap';
}

function DoubtItems({ doubt }: { doubt: Doubt }): ReactNode {
  const origin = useOriginState();
  const { code, count, items } = doubt;

  // A gap's item stands for many numbers, so how many are not listed is unknown.
  const more = isGap(doubt)
    ? items.length === LIMITS.book.listed && '…'
    : count > items.length && texts.andMore(count - items.length);

  return (
    <ul>
      {items.map(({ documentId, index, side, quarter, label, detail }, rank) => (
        <li key={rank}>
          {documentId === null ? (
            detail === null ? (
              texts.number(label)
            ) : (
              texts.range(label, detail)
            )
          ) : (
            <>
              <Link to={invoiceAddress(documentId, index, !READ_FROM_THE_TOP.includes(code))} state={origin}>
                {label || texts.unnumbered}
              </Link>{' '}
              <small>
                {[detail, side && books.sides[side], quarter && shortQuarterName(quarter)].filter(Boolean).join(' · ')}
              </small>
            </>
          )}
        </li>
      ))}
      {more && <li className="muted">{more}</li>}
    </ul>
  );
}

/** Leads to where a doubt is mended, unless that is on the invoices that it lists. */
function Remedy({ doubt, companyId, book }: BookProps & { doubt: Doubt }): ReactNode {
  const { change } = useRights();
  const isActive = useCompany(companyId).data?.retiredAt === null;
  const { code, count, items } = doubt;

  const link = (to: string, label: string): ReactNode => (
    <ButtonLink small to={withScope(to, companyId)}>
      {label}
    </ButtonLink>
  );

  if (code === 'no_activity') return <BookSettingsButton companyId={companyId} />;
  if (code === 'no_company_tax_id') return link(`/companies/${companyId}`, texts.viewCompany);
  if (code === 'waiting_mail') return link(MAIL_PATHS.waiting, texts.viewMail);
  if (code === 'series_gap') return change && isActive && link(UPLOAD_PATH, uploading.button);
  if (isGap(doubt) || count <= items.length) return null;

  return link(
    code === 'untyped' ? '/documents?untyped=true' : `/invoices?year=${book.year}${filterOf(code)}`,
    texts.viewList,
  );
}

function filterOf(code: Doubt['code']): string {
  if (code in leftOut.reasons) return `&leftOut=${code}`;
  if (code === 'after_closing') return '&line=after_closing';
  if (code === 'warned') return '&warning=any';

  return code === 'rejected' ? '&status=rejected' : '';
}
