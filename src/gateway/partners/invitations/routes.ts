// The page at /invite/<code>. The code is a secret, so it must never reach a log. Mail scanners follow links, so opening
// the page uses nothing up: only a gateway that shows the code over zcatp2p does.
import { getTenant } from '../../../accounts/tenants.js';
import { Problem } from '../../../base/problem.js';
import { readCode } from '../../../peers/pairing/invitation-code.js';
import { stateOf, type InvitationState } from '../../../peers/pairing/invitations.js';
import { recogniseCode, type RecognisedCode } from '../../../peers/pairing/passing-on.js';
import type { Store } from '../../../store/store.js';
import type { App, GatewayContext } from '../../context.js';
import type { GuestAdmission } from '../guests/admission.js';
import { sendErrorPage } from '../guests/error-page.js';
import { noticePage, sendPage } from '../guests/frame.js';
import { Visit } from '../guests/visit.js';
import { closedInvitationPage, openInvitationPage } from './page.js';

/** A wildcard, because the router refuses a parameter of over 100 characters, and a code can have thousands. */
const PATH = '/invite/*';

type Found = RecognisedCode & { state: InvitationState };

export function invitationPageRoutes(app: App, { queue: { store } }: GatewayContext, admission: GuestAdmission): void {
  app.setErrorHandler(sendErrorPage);

  app.get<{ Params: { '*': string } }>(PATH, { schema: { hide: true } }, async (request, reply) => {
    const visit = new Visit(request, undefined);
    let found: Found | undefined;

    await admission.admit(request, async () => {
      found = await findInvitation(store, request.params['*']);

      return found?.state === 'open' ? found.invitation : undefined;
    });

    if (!found) return sendPage(reply.code(404), visit, closedInvitationPage(visit, 'unknown'));
    if (found.state !== 'open') return sendPage(reply.code(410), visit, closedInvitationPage(visit, found.state));

    const { suspended } = await getTenant(store, found.invitation.tenantId);
    if (suspended) return sendPage(reply.code(503), visit, noticePage(visit, 'unavailable'));

    return sendPage(reply, visit, openInvitationPage(visit, found));
  });
}

async function findInvitation(store: Store, text: string): Promise<Found | undefined> {
  try {
    const recognised = await recogniseCode(store, readCode(text));

    return recognised && { ...recognised, state: stateOf(recognised.invitation, store.now()) };
  } catch (error) {
    if (error instanceof Problem && error.code === 'invalid_invitation') return undefined;

    throw error;
  }
}
