import { Building2, FileSpreadsheet, PackageOpen, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { ExportButton } from '../importing/export-button.js';
import { ImportCompaniesDialog } from '../importing/import-dialogs.js';
import { usePaging } from '../navigation/paging.js';
import { useFilters } from '../navigation/parameters.js';
import { common } from '../texts/common.js';
import { companies } from '../texts/companies.js';
import { importing } from '../texts/importing.js';
import { moving } from '../texts/moving.js';
import { words } from '../texts/words.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { MoreMenu } from '../ui/menu.js';
import { Page } from '../ui/page.js';
import { PagedTable } from '../ui/paged-table.js';
import { SearchBox } from '../ui/search-box.js';
import { Empty, NoMatches } from '../ui/states.js';
import { Time } from '../ui/time.js';
import { CompanyDialog } from './company-dialogs.js';
import { MoveInDialog } from './moving-dialogs.js';
import { RetiredCompaniesLink } from './retired-companies-view.js';
import { ShortDeviceId } from './short-device-id.js';

function AddCompanyButton(): ReactNode {
  return (
    useRights().manageTenant && (
      <DialogButton variant="primary" icon={Plus} opens={<CompanyDialog />}>
        {companies.add}
      </DialogButton>
    )
  );
}

export function NoCompanies(): ReactNode {
  return (
    <Empty icon={Building2} title={companies.empty} action={<AddCompanyButton />}>
      {companies.emptyHelp}
    </Empty>
  );
}

export function CompaniesView(): ReactNode {
  const { manageTenant, own } = useRights();
  const [{ q }, changeFilters] = useFilters();
  const paging = usePaging();
  const list = useAnswer('listCompanies', { query: { q, sort: 'name', ...paging.query } }, { keepsLast: true });

  const actions = manageTenant && (
    <>
      <DialogButton icon={FileSpreadsheet} opens={<ImportCompaniesDialog />}>
        {importing.button}
      </DialogButton>
      <AddCompanyButton />
      <MoreMenu entries={[own && { label: moving.in, icon: PackageOpen, opens: <MoveInDialog /> }]} />
    </>
  );

  return (
    <Page
      title={words.companies}
      description={companies.description}
      actions={
        <>
          <ExportButton of="companies" />
          {actions}
        </>
      }
    >
      <Card flush>
        <div className="toolbar">
          <SearchBox label={common.searchByName} value={q} onSearch={(text) => changeFilters({ q: text })} />
          <span className="muted" aria-live="polite">
            {list.data && companies.count(list.data.total)}
          </span>
        </div>
        <PagedTable
          label={words.companies}
          list={list}
          paging={paging}
          linkOf={({ id }) => `/companies/${id}`}
          empty={q ? <NoMatches /> : <NoCompanies />}
          columns={[
            { label: common.name, kind: 'title', cell: ({ name }) => name },
            { label: words.taxId, kind: 'short', cell: ({ taxId }) => taxId },
            { label: words.deviceId, kind: 'short', cell: ({ deviceId }) => <ShortDeviceId deviceId={deviceId} /> },
            { label: common.created, kind: 'short', cell: ({ createdAt }) => <Time at={createdAt} /> },
          ]}
        />
      </Card>
      <RetiredCompaniesLink />
    </Page>
  );
}
