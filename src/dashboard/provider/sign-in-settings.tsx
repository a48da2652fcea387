import { Pencil, Plus, Power, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { formatCount } from '../formats/numbers.js';
import { formatExactTime } from '../formats/times.js';
import { common } from '../texts/common.js';
import { providerForm, provider as texts } from '../texts/sign-in/provider.js';
import { RequirementCard } from '../two-step/requirement-card.js';
import { Badge } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Fact, Facts } from '../ui/facts.js';
import { MoreMenu } from '../ui/menu.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import { Address } from './address.js';
import { ProviderDialog } from './provider-dialog.js';
import { RulesCard } from './rules-card.js';
import type { Provider, Settings } from './saving.js';
import { RemoveProviderDialog, TurnOffDialog, TurnOnDialog } from './switch-dialogs.js';
import { TestCard } from './test-card.js';
import { FaultNotice } from './trouble.js';

export function SignInSettings(): ReactNode {
  const answer = useAnswer('getSignInSettings', {});

  return (
    <Loaded from={answer}>
      {(settings) => (
        <>
          <Cards settings={settings} />
          {settings.provider && <RulesCard provider={settings.provider} />}
        </>
      )}
    </Loaded>
  );
}

function Cards({ settings }: { settings: Settings }): ReactNode {
  const { provider, signInUrl } = settings;

  return (
    <div className="columns">
      <div className="stack">
        {provider ? (
          <>
            <ProviderCard settings={settings} provider={provider} />
            <TestCard key={provider.oidc?.issuer} provider={provider} signInUrl={signInUrl} />
          </>
        ) : (
          <Card title={texts.title} description={texts.help}>
            <p>{texts.none}</p>
            <div className="row">
              <DialogButton variant="primary" icon={Plus} opens={<ProviderDialog settings={settings} />}>
                {texts.setUp}
              </DialogButton>
            </div>
          </Card>
        )}
      </div>
      <div className="stack">
        {provider && (
          <Card title={texts.addresses}>
            <Address of="signInUrl" settings={settings} />
            {provider.oidc && <Address of="redirectUri" settings={settings} />}
          </Card>
        )}
        <RequirementCard settings={settings} />
      </div>
    </div>
  );
}

function ProviderCard({ settings, provider }: { settings: Settings; provider: Provider }): ReactNode {
  const { name, enabled, oidc, ldap, trouble } = provider;
  const { withProvider, withPassword } = settings.users;

  const controls = (
    <>
      {!enabled && (
        <DialogButton variant="primary" icon={Power} opens={<TurnOnDialog provider={provider} />}>
          {texts.turnOn}
        </DialogButton>
      )}
      <MoreMenu
        of={name}
        entries={[
          { label: texts.edit, icon: Pencil, opens: <ProviderDialog settings={settings} /> },
          enabled && { label: texts.turnOff, icon: Power, opens: <TurnOffDialog provider={provider} /> },
          { label: texts.remove, icon: Trash2, danger: true, opens: <RemoveProviderDialog provider={provider} /> },
        ]}
      />
    </>
  );

  return (
    <Card title={texts.title} description={texts.help} actions={controls}>
      {trouble && (
        <FaultNotice fault={trouble}>
          <span>{`${texts.failingSince(name, formatExactTime(trouble.since))}. ${texts.failingHelp}`}</span>
        </FaultNotice>
      )}
      {!enabled && <Notice tone="info">{texts.nextSteps}</Notice>}
      <Facts>
        <Fact label={common.name}>{name}</Fact>
        <Fact label={common.status}>
          {enabled ? <Badge tone="good">{texts.on}</Badge> : <Badge>{texts.off}</Badge>}
        </Fact>
        <Fact label={texts.itsUsers}>{formatCount(withProvider)}</Fact>
        <Fact label={oidc ? providerForm.issuer : providerForm.url} wide>
          <code>{oidc?.issuer ?? ldap?.url}</code>
        </Fact>
      </Facts>
      <small>{texts.notReached(withPassword)}</small>
    </Card>
  );
}
