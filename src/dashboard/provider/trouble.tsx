import { KeyRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { formatExactTime } from '../formats/times.js';
import { Link } from '../navigation/link.js';
import { language } from '../preferences/language.js';
import { textFor } from '../texts/say.js';
import { providerFaults } from '../texts/sign-in/faults.js';
import { provider as texts } from '../texts/sign-in/provider.js';
import { TechnicalDetail } from '../ui/disclosure.js';
import { Item } from '../ui/item.js';
import { Notice } from '../ui/notice.js';
import { usable } from '../ui/states.js';
import type { Provider } from './saving.js';

export const SIGN_IN_SETTINGS_PATH = '/settings/sign-in';

type Trouble = NonNullable<Provider['trouble']> & { name: string };

const wordsFor = (code: string): { cause: string; remedy: string } =>
  textFor(providerFaults, code) ?? providerFaults.unexpected;

/** What is wrong with a provider that is turned on. Only owners are told. */
export function useProviderTrouble(pace: 'steady' | 'still'): Trouble | undefined {
  const { own } = useRights();
  const provider = usable(useAnswer('getSignInSettings', {}, { pace, enabled: own }))?.provider;

  return own && provider?.enabled && provider.trouble ? { ...provider.trouble, name: provider.name } : undefined;
}

export function FailingProvider(): ReactNode {
  const trouble = useProviderTrouble('still');
  if (!trouble) return null;

  const title = texts.failingSince(trouble.name, formatExactTime(trouble.since));

  return (
    <Item tone="danger" icon={KeyRound} title={<Link to={SIGN_IN_SETTINGS_PATH}>{title}</Link>}>
      <small>{`${wordsFor(trouble.code).cause}. ${texts.failingHelp}`}</small>
    </Item>
  );
}

interface FaultNoticeProps {
  fault: { code: string; message: string };
  role?: 'alert';
  children?: ReactNode;
}

export function FaultNotice({ fault: { code, message }, role, children }: FaultNoticeProps): ReactNode {
  const { cause, remedy } = wordsFor(code);

  return (
    <Notice tone="danger" role={role} title={cause}>
      {children}
      <span>{remedy}</span>
      {language === 'en' ? <small>{message}</small> : <TechnicalDetail>{message}</TechnicalDetail>}
    </Notice>
  );
}
