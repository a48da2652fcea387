import { Pencil, Plus, Trash2, UsersRound } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { CompanyAccess } from '../settings/grant.js';
import { common } from '../texts/common.js';
import { roleName, users } from '../texts/settings.js';
import { groupRules as texts } from '../texts/sign-in/rules.js';
import { words } from '../texts/words.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { useLocalPaging } from '../ui/local-paging.js';
import { MoreMenu } from '../ui/menu.js';
import { Pager } from '../ui/paged-table.js';
import { SearchBox } from '../ui/search-box.js';
import { Empty, NoMatches } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { RemoveRuleDialog, RuleDialog } from './rule-dialogs.js';
import type { Provider, Rule } from './saving.js';

const PAGE_SIZE = 15;
const SEARCHED_COMPANIES = 500;

export function RulesCard({ provider }: { provider: Provider }): ReactNode {
  const add = (
    <DialogButton icon={Plus} opens={<RuleDialog provider={provider} />}>
      {texts.add}
    </DialogButton>
  );

  return (
    <Card title={texts.title} description={texts.help} actions={add} flush>
      {provider.rules.length > 0 ? (
        <RuleTable provider={provider} />
      ) : (
        <Empty icon={UsersRound} title={texts.empty}>
          {texts.emptyHelp}
        </Empty>
      )}
    </Card>
  );
}

function RuleTable({ provider }: { provider: Provider }): ReactNode {
  const [q, setQ] = useState('');
  const query = { q, includeRetired: true, limit: SEARCHED_COMPANIES };
  const companies = useAnswer('listCompanies', { query }, { pace: 'still', enabled: q !== '' });
  const foundIds = new Set(companies.data?.data.map(({ id }) => id));

  const matching = provider.rules
    .map((rule, index) => ({ id: String(index), rule }))
    .filter(
      ({ rule }) =>
        rule.group.toLowerCase().includes(q.toLowerCase()) || rule.companyIds?.some((id) => foundIds.has(id)),
    );
  const { rows, pager, toStart } = useLocalPaging(matching, PAGE_SIZE);

  const search = (text: string): void => {
    setQ(text);
    toStart();
  };

  const menu = (rule: Rule): ReactNode => (
    <MoreMenu
      of={rule.group}
      entries={[
        { label: common.edit, icon: Pencil, opens: <RuleDialog provider={provider} rule={rule} /> },
        {
          label: texts.remove,
          icon: Trash2,
          danger: true,
          opens: <RemoveRuleDialog provider={provider} rule={rule} />,
        },
      ]}
    />
  );

  return (
    <>
      {(provider.rules.length > PAGE_SIZE || q !== '') && (
        <div className="toolbar">
          <SearchBox label={texts.search} value={q} onSearch={search} />
        </div>
      )}
      {rows.length > 0 && (
        <Table
          label={texts.title}
          rows={rows}
          columns={[
            { label: texts.group, kind: 'title', cell: ({ rule }) => rule.group },
            { label: users.role, kind: 'short', cell: ({ rule }) => roleName(rule.role) },
            { label: words.companies, cell: ({ rule }) => <CompanyAccess {...rule} /> },
            { label: common.actions, kind: 'actions', cell: ({ rule }) => menu(rule) },
          ]}
        />
      )}
      {rows.length === 0 && !companies.isLoading && <NoMatches />}
      <Pager {...pager} />
    </>
  );
}
