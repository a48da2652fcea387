import { Lock } from 'lucide-react';
import { createContext, use, type ReactNode } from 'react';
import type { Schemas } from '../../client/index.js';
import { access } from '../texts/access.js';
import { Card } from '../ui/card.js';
import { Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';

export type User = Schemas['User'];

/** Rights only decide which controls are shown. The gateway does the enforcing. */
export interface Rights {
  /** May send, and change peers and webhooks, in the companies that the user has access to. */
  change: boolean;
  /** May manage what belongs to the whole tenant: its name, companies, keys and audit log. */
  manageTenant: boolean;
  /** May manage users and move companies. Also gets the controls that lead to erasure, which the API allows members. */
  own: boolean;
}

export const SignInContext = createContext<Schemas['SignIn'] | undefined>(undefined);

export function useSignIn(): Schemas['SignIn'] {
  const signIn = use(SignInContext);
  if (!signIn) throw new Error('Nobody is signed in above this component.');

  return signIn;
}

export function useUser(): User {
  return useSignIn().user;
}

/** Such a user has no password here, and gets a role and companies from their groups. */
export function isProvidersUser({ signsInWith }: User): boolean {
  return signsInWith !== null && signsInWith !== 'password';
}

export function useRights(): Rights {
  const { role, companyIds } = useUser();
  const change = role === 'owner' || role === 'member';

  return { change, manageTenant: change && companyIds === null, own: role === 'owner' };
}

/** Shows its children only to a user with this right. Others get no link to the view, but may still type its URL. */
export function RequireRight({ right, children }: { right: keyof Rights; children: ReactNode }): ReactNode {
  if (useRights()[right]) return children;

  return (
    <Page title={access.refusedTitle}>
      <Card flush>
        <Empty icon={Lock} title={access.refused}>
          {access.refusedHelp}
        </Empty>
      </Card>
    </Page>
  );
}
