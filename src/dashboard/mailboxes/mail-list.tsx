import { Inbox } from 'lucide-react';
import type { ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { CompanyName } from '../companies/company-name.js';
import { useSpansCompanies } from '../companies/use-companies.js';
import { usePaging } from '../navigation/paging.js';
import { useFilters } from '../navigation/parameters.js';
import { common } from '../texts/common.js';
import { mailboxes, mailFiles, mail as texts } from '../texts/mailboxes.js';
import { words } from '../texts/words.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { PagedTable } from '../ui/paged-table.js';
import { SearchBox } from '../ui/search-box.js';
import { Empty, NoMatches } from '../ui/states.js';
import type { Column } from '../ui/table.js';
import { Time } from '../ui/time.js';
import { TwoLines } from '../ui/two-lines.js';
import { ProblemControls, ShareControls } from './mail-controls.js';
import {
  isUndecided,
  MAIL_PATHS,
  mailTitle,
  senderOf,
  sharesOf,
  type Mail,
  type MailFile,
  type MailTab,
} from './mail-facts.js';

type ListTab = Exclude<MailTab, 'mailboxes'>;

export function MailList({ tab, companyId }: { tab: ListTab; companyId: string | undefined }): ReactNode {
  const [{ q }, changeFilters] = useFilters();
  const paging = usePaging();
  const spansCompanies = useSpansCompanies();
  const { change } = useRights();

  const query = { state: tab === 'all' ? undefined : tab, companyId, q, ...paging.query };
  const list = useAnswer('listMails', { query }, { keepsLast: true });
  const total = list.data?.total ?? 0;

  const columns: (Column<Mail> | false)[] = [
    {
      label: texts.from,
      kind: 'title',
      cell: (mail) => <TwoLines second={<bdi>{mailTitle(mail)}</bdi>}>{senderOf(mail)}</TwoLines>,
    },
    {
      label: texts.files,
      onPhone: 'line',
      cell: (mail) => <Contents mail={mail} files={filesIn(tab, mail, companyId)} />,
    },
    spansCompanies && tab !== 'tray' && { label: words.company, cell: (mail) => <Companies ids={mail.companyIds} /> },
    { label: texts.takenIn, kind: 'short', cell: ({ createdAt }) => <Time at={createdAt} /> },
    change && {
      label: common.actions,
      kind: 'actions',
      onPhone: 'inline',
      cell: (mail) => <RowControls mail={mail} tab={tab} files={filesIn(tab, mail, companyId)} />,
    },
  ];

  const toMailboxes = <ButtonLink to={MAIL_PATHS.mailboxes}>{mailboxes.title}</ButtonLink>;
  const empty = (
    <Empty icon={Inbox} title={texts.empty[tab]} action={(tab === 'all' || tab === 'waiting') && toMailboxes}>
      {texts.help[tab]}
    </Empty>
  );

  return (
    <Card flush>
      <div className="toolbar">
        <SearchBox label={texts.search} value={q} onSearch={(text) => changeFilters({ q: text })} />
        <span className="muted" aria-live="polite">
          {list.data && texts.count(total)} {total === LIMITS.countedMails && texts.orMore}
        </span>
      </div>
      <PagedTable
        label={texts.tabs[tab]}
        list={list}
        paging={paging}
        columns={columns}
        linkOf={({ id }) => `/mail/${id}`}
        empty={q ? <NoMatches /> : empty}
      />
    </Card>
  );
}

/** The files for which a mail is in this list. Its others may be filed already, or wait elsewhere. */
function filesIn(tab: ListTab, { files }: Mail, chosenId: string | undefined): MailFile[] {
  if (tab !== 'waiting' && tab !== 'tray') return files;

  return files
    .filter(isUndecided)
    .filter(({ companyId }) =>
      tab === 'tray' ? companyId === null : companyId !== null && companyId === (chosenId ?? companyId),
    );
}

function Contents({ mail: { problem }, files }: { mail: Mail; files: MailFile[] }): ReactNode {
  const [first] = files;
  if (!first) return problem && <small>{texts.problems[problem.code]}</small>;

  const states = [...new Set(files.map(({ state }) => mailFiles.states[state]))];

  return (
    <TwoLines second={states.join(' · ')}>
      <bdi>{first.filename}</bdi> {files.length > 1 && mailFiles.more(files.length - 1)}
    </TwoLines>
  );
}

function Companies({ ids }: { ids: string[] }): ReactNode {
  return (
    <span className="lines">
      {ids.map((id) => (
        <span key={id}>
          <CompanyName id={id} />
        </span>
      ))}
    </span>
  );
}

/** A mail that waits for several companies is decided on its own page. */
function RowControls({ mail, tab, files }: { mail: Mail; tab: ListTab; files: MailFile[] }): ReactNode {
  if (tab === 'problem') return <ProblemControls mail={mail} />;
  if (tab !== 'waiting' && tab !== 'tray') return null;

  const [share, another] = sharesOf(mail, files);

  if (another) {
    return (
      <span className="row">
        <ButtonLink small to={`/mail/${mail.id}`}>
          {texts.review}
        </ButtonLink>
      </span>
    );
  }

  return share && <ShareControls share={share} />;
}
