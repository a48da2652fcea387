import { useQuery } from '@tanstack/react-query';
import { Search } from 'lucide-react';
import type { ReactNode } from 'react';
import { useValija } from '../api/connection.js';
import { explainProblem } from '../api/problems.js';
import { FoundParties, IntroducerAnswers, silentIntroducers } from '../pairing/found-parties.js';
import { finding } from '../texts/pairing/finding.js';
import { Button } from '../ui/button.js';
import { Notice } from '../ui/notice.js';

/** How long an answer is kept once no file shows it, as while the files are checked again. */
const KEPT_MS = 60_000;

interface BuyerLookupProps {
  companyId: string;
  taxId: string;
  onChosen: (peerId: string) => void;
}

/** Looks for a buyer who is no peer among the firm's companies and through introducers. */
export function BuyerLookup({ companyId, taxId, onChosen }: BuyerLookupProps): ReactNode {
  const valija = useValija();
  const input = { params: { id: companyId }, query: { taxId } };

  // A company's questions are rate limited. So all files of one buyer share an answer, which only the user renews.
  const lookup = useQuery({
    queryKey: ['findParties', input],
    queryFn: () => valija.call('findParties', input),
    staleTime: 'static',
    gcTime: KEPT_MS,
    retry: false,
    retryOnMount: false,
  });

  const again = (
    <Button small icon={Search} busy={lookup.isFetching} onClick={() => void lookup.refetch()}>
      {finding.searchAgain}
    </Button>
  );

  if (lookup.error) {
    return (
      <Notice tone="neutral" title={finding.failed} actions={again}>
        {explainProblem(lookup.error)}
      </Notice>
    );
  }

  const findings = lookup.data;
  if (!findings) return <small aria-busy="true">{finding.searching}</small>;

  return (
    <>
      <FoundParties companyId={companyId} findings={findings} onChosen={onChosen} />
      {silentIntroducers(findings).length > 0 && (
        <Notice tone="neutral" title={findings.data.length === 0 ? finding.nothing : undefined} actions={again}>
          <IntroducerAnswers findings={findings} />
        </Notice>
      )}
    </>
  );
}
