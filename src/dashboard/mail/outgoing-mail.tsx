import { Pencil, Send, Server, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { mailServers as texts } from '../texts/mail-servers.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Fact, Facts } from '../ui/facts.js';
import { MoreMenu } from '../ui/menu.js';
import { Notice } from '../ui/notice.js';
import { Loaded, usable } from '../ui/states.js';
import { RemoveServerDialog, ServerDialog, TestMailDialog, type MailSetup } from './server-dialogs.js';

/** Which mail server is in effect for a company or, with none, for the whole firm; and the controls of its own. */
export function OutgoingMail({ companyId }: { companyId?: string }): ReactNode {
  const isFirm = companyId === undefined;
  const ofFirm = useAnswer('getTenantMailServer', {}, { enabled: isFirm });
  const ofCompany = useAnswer('getCompanyMailServer', { params: { id: companyId ?? '' } }, { enabled: !isFirm });

  const answer = isFirm ? ofFirm : ofCompany;
  const setup = usable(answer);

  return (
    <Card
      title={texts.title}
      description={isFirm ? texts.tenantHelp : texts.companyHelp}
      actions={setup && <Controls companyId={companyId} setup={setup} />}
    >
      <Loaded from={answer}>{(loaded) => <InEffect setup={loaded} />}</Loaded>
    </Card>
  );
}

/** For where a company's documents wait for a server. An owner is led to the firm's, which serves every company. */
export function SetUpMailServer({ companyId, small }: { companyId: string; small?: boolean }): ReactNode {
  return useRights().own ? (
    <ButtonLink small={small} icon={Server} to="/settings/mail-server">
      {texts.setUp}
    </ButtonLink>
  ) : (
    <DialogButton small={small} icon={Server} opens={<ServerDialog companyId={companyId} />}>
      {texts.setUp}
    </DialogButton>
  );
}

function Controls({ companyId, setup: { own, inEffect } }: { companyId?: string; setup: MailSetup }): ReactNode {
  const editing = <ServerDialog companyId={companyId} saved={own ?? undefined} />;

  return (
    <>
      {inEffect && (
        <DialogButton icon={Send} opens={<TestMailDialog companyId={companyId} />}>
          {texts.test}
        </DialogButton>
      )}
      {own ? (
        <MoreMenu
          of={texts.server}
          entries={[
            { label: texts.edit, icon: Pencil, opens: editing },
            {
              label: texts.remove,
              icon: Trash2,
              danger: true,
              opens: <RemoveServerDialog companyId={companyId} host={own.host} />,
            },
          ]}
        />
      ) : (
        <DialogButton icon={Server} opens={editing}>
          {texts.setUp}
        </DialogButton>
      )}
    </>
  );
}

function InEffect({ setup: { own, inEffect, rate } }: { setup: MailSetup }): ReactNode {
  if (!inEffect) {
    return (
      <Notice tone="neutral" title={texts.none}>
        {texts.noneHelp}
      </Notice>
    );
  }

  const { server, fromAddress, replyTo, bouncesSeen } = inEffect;

  return (
    <>
      <Facts>
        <Fact label={texts.server}>
          {texts.owners[server]} {own && <code>{`${own.host}:${own.port}`}</code>}
        </Fact>
        <Fact label={texts.rate}>{texts.usedOf(rate.sent, rate.limit)}</Fact>
        <Fact label={texts.from} wide>
          {fromAddress}
        </Fact>
        <Fact label={texts.replies} wide>
          {replyTo === null ? fromAddress : replyTo}
        </Fact>
        <Fact label={texts.bounces}>{bouncesSeen && texts.bouncesSeen}</Fact>
      </Facts>
      {replyTo === null && server !== 'company' && <Notice tone="warning">{texts.noReplyAddress}</Notice>}
      {bouncesSeen === false && <UnseenBounces fromAddress={fromAddress} />}
    </>
  );
}

export function UnseenBounces({ fromAddress }: { fromAddress: string }): ReactNode {
  return (
    <Notice tone="info" title={texts.bouncesUnseen}>
      {texts.bouncesUnseenHelp(fromAddress)}
    </Notice>
  );
}
