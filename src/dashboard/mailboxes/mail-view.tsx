import { Check, Clock, Download, Inbox, Mail as MailIcon, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocation } from 'react-router';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { saveUrl } from '../api/save-file.js';
import { companyName } from '../companies/company-name.js';
import { useCompany } from '../companies/use-companies.js';
import { Link } from '../navigation/link.js';
import { usePathParameter } from '../navigation/parameters.js';
import { useScopedNavigate } from '../navigation/scope.js';
import { common } from '../texts/common.js';
import { mailFiles, mail as texts } from '../texts/mailboxes.js';
import { words } from '../texts/words.js';
import type { Appearance } from '../ui/badge.js';
import { IconButton } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { TechnicalDetail } from '../ui/disclosure.js';
import { Item } from '../ui/item.js';
import { Notice } from '../ui/notice.js';
import { Page } from '../ui/page.js';
import { PendingPage } from '../ui/pending-page.js';
import { usable } from '../ui/states.js';
import { FilePreviewDialog } from './file-preview.js';
import { describeFile } from './file-summary.js';
import { FetchButton, ProblemControls, ShareControls } from './mail-controls.js';
import { MAIL_PATHS, mailTitle, sharesOf, type Mail, type MailFile, type Share } from './mail-facts.js';
import { MailText } from './mail-text.js';

const APPEARANCES: Record<MailFile['state'], Appearance> = {
  pending: { tone: 'neutral', icon: Clock },
  waiting: { tone: 'info', icon: Clock },
  tray: { tone: 'info', icon: Inbox },
  left: { tone: 'warning', icon: MailIcon },
  filed: { tone: 'good', icon: Check },
  discarded: { tone: 'neutral', icon: Trash2 },
};

export function MailView(): ReactNode {
  const answer = useAnswer('getMail', { params: { id: usePathParameter('id') } }, { pace: 'brisk' });
  const back = useBackToList();

  const mail = usable(answer);
  if (!mail) return <PendingPage title={texts.title} back={back} from={answer} />;

  return (
    <Page title={mailTitle(mail)} back={back}>
      <ProblemNotice mail={mail} />
      {sharesOf(mail).map((share) => (
        <ShareCard key={share.companyId} share={share} />
      ))}
      <Card title={texts.message}>
        <MailText mail={mail} />
      </Card>
    </Page>
  );
}

/** To the tab that the user came from. */
function useBackToList(): { to: string; label: string } {
  const { list = '' } = (useLocation().state ?? {}) as { list?: string };
  const to = Object.values(MAIL_PATHS).find((path) => path === list.split('?')[0]) ?? MAIL_PATHS.waiting;

  return { to, label: texts.title };
}

/** A mail that is fetched again replaces the record of its problem, so this page is left before that is gone. */
function ProblemNotice({ mail }: { mail: Mail }): ReactNode {
  const { change } = useRights();
  const go = useScopedNavigate();
  const { problem, isDismissed } = mail;
  if (!problem) return null;

  return (
    <Notice
      tone={isDismissed ? 'neutral' : 'warning'}
      actions={change && <ProblemControls mail={mail} onFetch={() => go(MAIL_PATHS.problem)} />}
    >
      {texts.problems[problem.code]}
      <TechnicalDetail>{problem.message}</TechnicalDetail>
    </Notice>
  );
}

function ShareCard({ share }: { share: Share }): ReactNode {
  const company = useCompany(share.companyId ?? undefined).data;
  const title = share.companyId === null ? texts.tabs.tray : company ? companyName(company) : words.company;

  return (
    <Card title={title} actions={<ShareControls share={share} canReassign />} flush>
      <ul className="items">
        {share.files.map((file) => (
          <FileItem key={file.id} mail={share.mail} file={file} />
        ))}
      </ul>
    </Card>
  );
}

function FileItem({ mail, file }: { mail: Mail; file: MailFile }): ReactNode {
  const { id, state, cause, filename, documentId, notUnpacked } = file;
  const { change } = useRights();
  const url = useValija().urlOf('getMailFileContent', { params: { id: mail.id, fileId: id } });

  const isHeld = state === 'waiting' || state === 'tray';
  const canFetch = change && (state === 'discarded' || cause === 'not_fetched');
  const name = <bdi>{filename}</bdi>;

  const actions = isHeld ? (
    <>
      <DialogButton small opens={<FilePreviewDialog mailId={mail.id} file={file} />}>
        {common.view}
      </DialogButton>
      <IconButton label={mailFiles.download} icon={Download} onClick={() => saveUrl(url)} />
    </>
  ) : (
    canFetch && <FetchButton mail={mail} fileIds={[id]} />
  );

  return (
    <Item
      {...APPEARANCES[state]}
      title={documentId === null ? name : <Link to={`/documents/${documentId}`}>{name}</Link>}
      actions={actions}
    >
      <small>{describeFile(file)}</small>
      <small>
        {mailFiles.states[state]}. {cause && mailFiles.causes[cause]} {notUnpacked && mailFiles.notUnpacked}
      </small>
      {notUnpacked && <TechnicalDetail>{notUnpacked.message}</TechnicalDetail>}
    </Item>
  );
}
