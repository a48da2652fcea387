import { Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Schemas } from '../../client/index.js';
import { GrantFacts } from '../settings/grant.js';
import { access } from '../texts/access.js';
import { common } from '../texts/common.js';
import { textFor } from '../texts/say.js';
import { refusals } from '../texts/sign-in/faults.js';
import { providerTest as texts } from '../texts/sign-in/rules.js';
import { Badge } from '../ui/badge.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Fact, Facts } from '../ui/facts.js';
import { useLocalPaging } from '../ui/local-paging.js';
import { Notice } from '../ui/notice.js';
import { Pager } from '../ui/paged-table.js';
import { SearchBox } from '../ui/search-box.js';
import { RuleDialog } from './rule-dialogs.js';
import { kindOf, type Provider } from './saving.js';

const PAGE_SIZE = 10;

interface TestedPersonProps {
  provider: Provider;
  person: NonNullable<Schemas['ProviderTest']['person']>;
  /** What the rules gave is then left out. The groups stay, so that more rules can be made of them. */
  isOutdated: boolean;
}

export function TestedPerson({ provider, person, isOutdated }: TestedPersonProps): ReactNode {
  const { name, email, emailVerified, subject, groups, grant, refusal, canBeRechecked } = person;

  return (
    <>
      {!isOutdated && (
        <Notice
          tone={refusal === null ? 'good' : 'warning'}
          role="status"
          title={refusal === null ? texts.admitted : texts.refused}
        >
          {refusal !== null && textFor(refusals, refusal)?.owner}
        </Notice>
      )}
      {!canBeRechecked && (
        <Notice tone="warning" title={texts.noRecheck}>
          {texts.noRecheckHelp}
        </Notice>
      )}
      <Facts>
        <Fact label={common.name}>{name}</Fact>
        <Fact label={access.email}>
          {email !== null && (provider.oidc && !emailVerified ? `${email} (${texts.unverified})` : email)}
        </Fact>
        {grant && !isOutdated && <GrantFacts {...grant} />}
        <Fact label={common.identifier} wide>
          <code>{subject}</code>
        </Fact>
      </Facts>
      {groups.length > 0 ? (
        <Groups provider={provider} groups={groups} />
      ) : (
        <Notice tone="warning">{texts.noGroups[kindOf(provider)]}</Notice>
      )}
    </>
  );
}

function Groups({ provider, groups }: { provider: Provider; groups: string[] }): ReactNode {
  const [q, setQ] = useState('');
  const matching = groups.filter((group) => group.toLowerCase().includes(q.toLowerCase()));
  const { rows, pager, toStart } = useLocalPaging(matching, PAGE_SIZE);
  const ruled = new Set(provider.rules.map(({ group }) => asTested(provider, group)));

  const search = (text: string): void => {
    setQ(text);
    toStart();
  };

  return (
    <div className="stack-tight">
      <h3>{texts.groups(groups.length)}</h3>
      {groups.length > PAGE_SIZE && <SearchBox label={texts.searchGroups} value={q} onSearch={search} />}
      {rows.length === 0 && <small>{common.noMatches}</small>}
      <ul className="stack-tight">
        {rows.map((group) => (
          <li key={group} className="copyable tested-group">
            <code>{group}</code>
            {ruled.has(group) ? (
              <Badge tone="good">{texts.hasRule}</Badge>
            ) : (
              <DialogButton
                small
                icon={Plus}
                aria-label={texts.makeRuleFor(group)}
                opens={<RuleDialog provider={provider} group={group} />}
              >
                {texts.makeRule}
              </DialogButton>
            )}
          </li>
        ))}
      </ul>
      <Pager {...pager} />
    </div>
  );
}

/** A rule's group in the spelling that a test gives: directories ignore case and some spaces, and addresses case. */
function asTested({ ldap }: Provider, group: string): string {
  if (ldap) return group.toLowerCase().replace(/(\\.)|\s*([,=])\s*/g, '$1$2');

  return group.startsWith('email:') ? group.toLowerCase() : group;
}
