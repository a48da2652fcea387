import { Building2, RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Quarter } from '../../base/calendar/quarters.js';
import type { Company } from '../../client/index.js';
import { companyName } from '../companies/company-name.js';
import { useEveryCompany } from '../companies/use-companies.js';
import { useUnscopedNavigate } from '../navigation/scope.js';
import { books } from '../texts/books/books.js';
import type { Book } from '../texts/books/doubts.js';
import { Button, IconButton } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Figure } from '../ui/figure.js';
import { ProblemNotice } from '../ui/form.js';
import { Page } from '../ui/page.js';
import { Loaded, usable } from '../ui/states.js';
import { ClosedBadge, QuarterSelect } from '../worklist/quarter-card.js';
import { quarterName } from '../worklist/quarters.js';
import { BookSettingsCard } from './book-settings.js';
import { ChangesCard, ClosingCard, closingOf, figuresOf, totalsOfQuarter } from './closing.js';
import { DoubtCard, NoDoubtsCard } from './doubt-cards.js';
import { FileCard, FileNotices } from './file-card.js';
import { RateTotals } from './rate-table.js';
import { useBook } from './use-book.js';

export function CompanyBooks({ company, chosen }: { company: Company; chosen: Quarter }): ReactNode {
  const navigate = useUnscopedNavigate();
  const hasOthers = (useEveryCompany().data?.total ?? 0) > 1;
  const answer = useBook(company.id, chosen);
  const shown = usable(answer);

  const actions = (
    <>
      {hasOthers && (
        <Button
          variant="quiet"
          icon={Building2}
          onClick={() => navigate(`/books?year=${chosen.year}&quarter=${chosen.quarter}`)}
        >
          {books.allClients}
        </Button>
      )}
      <QuarterSelect />
      <IconButton
        label={books.refresh}
        icon={RotateCw}
        busy={answer.isFetching}
        onClick={() => void answer.refetch()}
      />
    </>
  );

  return (
    <Page
      title={books.title}
      companyId={company.id}
      description={`${companyName(company)} · ${quarterName(chosen)}`}
      badges={shown && <ClosedBadge isClosed={closingOf(shown) !== undefined} />}
      actions={actions}
    >
      {shown && answer.error && <ProblemNotice error={answer.error} />}
      <Loaded from={answer}>
        {(book) => <Review key={`${company.id} ${quarterName(book)}`} company={company} book={book} />}
      </Loaded>
    </Page>
  );
}

function Review({ company, book }: { company: Company; book: Book }): ReactNode {
  const subject = { companyId: company.id, book };

  return (
    <>
      <FileNotices book={book} />
      <div className="figures book-figures">
        {figuresOf(book).map(([label, value]) => (
          <Figure key={label} label={label} value={value} />
        ))}
      </div>
      <div className="columns">
        <div className="stack">
          <ChangesCard book={book} />
          <NoDoubtsCard book={book} />
          <DoubtCard kind="missing" {...subject} />
          <DoubtCard kind="doubtful" {...subject} />
          <Card title={books.totalsOf(quarterName(book))}>
            <RateTotals totals={totalsOfQuarter(book)} />
          </Card>
          {book.quarter > 1 && (
            <Card title={books.totalsSoFar(quarterName(book))}>
              <RateTotals totals={book.totals} />
            </Card>
          )}
          <DoubtCard kind="left_out" {...subject} />
        </div>
        <div className="stack">
          <FileCard {...subject} />
          <ClosingCard company={company} book={book} />
          <BookSettingsCard companyId={company.id} />
        </div>
      </div>
    </>
  );
}
