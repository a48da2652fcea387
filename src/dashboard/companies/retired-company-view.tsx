import { BookOpen, Download, Files } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Schemas } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { withScope } from '../navigation/scope.js';
import { as2 } from '../texts/as2-identity.js';
import { books } from '../texts/books/books.js';
import { common } from '../texts/common.js';
import { moving } from '../texts/moving.js';
import { words } from '../texts/words.js';
import { Badge } from '../ui/badge.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Fact, Facts } from '../ui/facts.js';
import { Notice } from '../ui/notice.js';
import { Page } from '../ui/page.js';
import { PendingPage } from '../ui/pending-page.js';
import { usable } from '../ui/states.js';
import { Time } from '../ui/time.js';
import { NewFileDialog, StaysBehindNotice } from './moving-dialogs.js';
import { RETIRED_COMPANIES } from './retired-companies-view.js';

export function RetiredCompanyView({ id }: { id: string }): ReactNode {
  const answer = useAnswer('getRetiredCompany', { params: { id } });
  const company = usable(answer);
  if (!company) return <PendingPage title={words.company} back={RETIRED_COMPANIES} from={answer} />;

  const { name, taxId, deviceId, retiredAt, successorId } = company;

  const actions = (
    <>
      <ButtonLink icon={Files} to={withScope('/documents', id)}>
        {words.documents}
      </ButtonLink>
      <ButtonLink icon={BookOpen} to={withScope('/books', id)}>
        {books.title}
      </ButtonLink>
    </>
  );

  return (
    <Page
      title={name}
      companyId={id}
      back={RETIRED_COMPANIES}
      badges={<Badge>{moving.retired}</Badge>}
      actions={actions}
    >
      {successorId === null ? (
        <MovingSteps company={company} />
      ) : (
        <Notice tone="info" actions={<ButtonLink to={`/companies/${successorId}`}>{common.view}</ButtonLink>}>
          {moving.broughtBackHelp}
        </Notice>
      )}
      <Card title={common.details}>
        <Facts>
          <Fact label={words.taxId}>{taxId ?? common.none}</Fact>
          <Fact label={moving.retiredOn}>
            <Time at={retiredAt} />
          </Fact>
          <Fact label={words.deviceId} wide>
            <code>{deviceId}</code>
          </Fact>
        </Facts>
      </Card>
    </Page>
  );
}

function MovingSteps({ company }: { company: Schemas['RetiredCompany'] }): ReactNode {
  const callers = company.peers - company.mailPeers;
  const newFile = useRights().own && (
    <DialogButton icon={Download} opens={<NewFileDialog company={company} />}>
      {moving.newFile}
    </DialogButton>
  );

  return (
    <Card title={moving.steps} actions={newFile}>
      <ol className="stack">
        <Step title={moving.keepFile} help={moving.keepFileHelp} />
        <Step title={moving.bringIn} help={moving.bringInHelp} />
        {callers > 0 && <Step title={moving.tellPeers(callers)} help={moving.tellPeersHelp} />}
      </ol>
      {company.as2Peers > 0 && <Notice tone="warning">{as2.needNewUrl(company.as2Peers)}</Notice>}
      <StaysBehindNotice />
    </Card>
  );
}

function Step({ title, help }: { title: string; help: string }): ReactNode {
  return (
    <li className="lines">
      <strong>{title}</strong>
      <span className="muted">{help}</span>
    </li>
  );
}
