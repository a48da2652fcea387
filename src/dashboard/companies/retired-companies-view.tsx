import { Archive } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { usePaging } from '../navigation/paging.js';
import { useFilters } from '../navigation/parameters.js';
import { common } from '../texts/common.js';
import { moving } from '../texts/moving.js';
import { words } from '../texts/words.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Page } from '../ui/page.js';
import { PagedTable } from '../ui/paged-table.js';
import { SearchBox } from '../ui/search-box.js';
import { Empty, NoMatches } from '../ui/states.js';
import { Time } from '../ui/time.js';
import { ShortDeviceId } from './short-device-id.js';

export const RETIRED_COMPANIES = { to: '/companies/retired', label: moving.retiredCompanies };

/** Shown only once there is a retired company. */
export function RetiredCompaniesLink(): ReactNode {
  const first = useAnswer('listRetiredCompanies', { query: { limit: 1 } }, { pace: 'once' }).data?.data[0];

  return (
    first && (
      <div className="row">
        <ButtonLink icon={Archive} to={RETIRED_COMPANIES.to}>
          {RETIRED_COMPANIES.label}
        </ButtonLink>
      </div>
    )
  );
}

export function RetiredCompaniesView(): ReactNode {
  const [{ q }, changeFilters] = useFilters();
  const paging = usePaging();
  const list = useAnswer('listRetiredCompanies', { query: { q, ...paging.query } }, { keepsLast: true });

  return (
    <Page
      title={moving.retiredCompanies}
      description={moving.retiredHelp}
      back={{ to: '/companies', label: words.companies }}
    >
      <Card flush>
        <div className="toolbar">
          <SearchBox label={common.searchByName} value={q} onSearch={(text) => changeFilters({ q: text })} />
        </div>
        <PagedTable
          label={moving.retiredCompanies}
          list={list}
          paging={paging}
          linkOf={({ id }) => `/companies/${id}`}
          empty={q ? <NoMatches /> : <Empty icon={Archive} title={moving.noneRetired} />}
          columns={[
            { label: common.name, kind: 'title', cell: ({ name }) => name },
            { label: words.taxId, kind: 'short', cell: ({ taxId }) => taxId },
            { label: words.deviceId, kind: 'short', cell: ({ deviceId }) => <ShortDeviceId deviceId={deviceId} /> },
            { label: moving.retiredOn, kind: 'short', cell: ({ retiredAt }) => <Time at={retiredAt} /> },
            {
              label: common.status,
              kind: 'short',
              cell: ({ successorId }) => (successorId === null ? moving.retired : moving.broughtBack),
            },
          ]}
        />
      </Card>
    </Page>
  );
}
