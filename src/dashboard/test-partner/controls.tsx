import { ArrowDownLeft, ArrowUpRight, Plug, Reply, Unplug } from 'lucide-react';
import type { ReactNode } from 'react';
import { TEST_ANSWERS } from '../../base/channels.js';
import type { Peer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { rewording } from '../api/problems.js';
import { withScope } from '../navigation/scope.js';
import { sendPath } from '../sending/send-button.js';
import { testPartner as texts } from '../texts/test-partner.js';
import { Button, ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Select } from '../ui/fields.js';
import { Item } from '../ui/item.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import { useSetTestPartner, useTestPartner, type TestPartner } from './use-test-partner.js';

interface ControlProps {
  companyId: string;
  partner: TestPartner;
}

/** What a test partner's page has in place of a real peer's connection, details and trust. */
export function TestPartnerControls({ peer }: { peer: Peer }): ReactNode {
  const { change } = useRights();
  const { companyId } = peer;
  const answer = useTestPartner(peer);

  const sending = (
    <ButtonLink small to={sendPath({ from: companyId, to: peer.id })}>
      {texts.chooseFile}
    </ButtonLink>
  );

  return (
    <>
      <WebhookWarning companyId={companyId} />
      <Card title={texts.title} description={`${texts.about} ${texts.programs}`} flush>
        <Loaded from={answer}>
          {(partner) => (
            <ul className="items">
              {change && (
                <>
                  <Receiving companyId={companyId} partner={partner} />
                  <Item tone="neutral" icon={ArrowUpRight} title={texts.sending} actions={sending}>
                    <small>{texts.sendingHelp}</small>
                  </Item>
                </>
              )}
              <Answering companyId={companyId} partner={partner} />
              <Presence companyId={companyId} partner={partner} />
            </ul>
          )}
        </Loaded>
      </Card>
    </>
  );
}

function WebhookWarning({ companyId }: { companyId: string }): ReactNode {
  const webhooks = useAnswer('listWebhooks', { query: { companyId, enabled: true, limit: 500 } }).data?.data ?? [];
  const told = webhooks.filter(
    ({ events }) => !events?.length || events.some((type) => /^(document|invoice)\./.test(type)),
  );
  if (told.length === 0) return null;

  const view = (
    <ButtonLink small to={withScope('/webhooks', companyId)}>
      {texts.viewWebhooks}
    </ButtonLink>
  );

  return (
    <Notice tone="warning" title={texts.webhooks(told.length)} actions={view}>
      {texts.webhooksHelp}
    </Notice>
  );
}

function Receiving({ companyId, partner }: ControlProps): ReactNode {
  const valija = useValija();

  const request = useChange(
    () =>
      valija
        .call('requestTestInvoice', { params: { id: companyId } })
        .catch(rewording('backlog_full', texts.tooManyWaiting)),
    { success: ({ number }) => (partner.offline ? texts.requestWaits : texts.requested)(number) },
  );

  const asking = (
    <Button small busy={request.busy} onClick={() => request.run()}>
      {texts.request}
    </Button>
  );

  return (
    <Item tone="neutral" icon={ArrowDownLeft} title={texts.receiving} actions={asking}>
      <small>{texts.receivingHelp}</small>
    </Item>
  );
}

function Answering({ companyId, partner }: ControlProps): ReactNode {
  const set = useSetTestPartner(companyId);

  const choice = (
    <Select
      aria-label={texts.answer}
      options={texts.answers}
      value={partner.onInvoice}
      disabled={!useRights().change}
      onChange={({ target }) => set.run({ onInvoice: TEST_ANSWERS.find((each) => each === target.value) })}
    />
  );

  return (
    <Item tone="neutral" icon={Reply} title={texts.answer} actions={choice}>
      <small>{texts.answerHelp}</small>
    </Item>
  );
}

function Presence({ companyId, partner: { offline } }: ControlProps): ReactNode {
  const toggle = useRights().change && <PresenceButton small companyId={companyId} isOffline={offline} />;

  return (
    <Item
      tone={offline ? 'warning' : 'neutral'}
      icon={offline ? Unplug : Plug}
      title={offline ? texts.isOffline : texts.isOnline}
      actions={toggle}
    >
      <small>{offline ? texts.offlineHelp : texts.onlineHelp}</small>
    </Item>
  );
}

export function PresenceButton(props: { companyId: string; isOffline: boolean; small?: boolean }): ReactNode {
  const { companyId, isOffline, small } = props;
  const set = useSetTestPartner(companyId);

  return (
    <Button small={small} busy={set.busy} onClick={() => set.run({ offline: !isOffline })}>
      {isOffline ? texts.bringOnline : texts.takeOffline}
    </Button>
  );
}
