import type { App, GatewayContext } from '../context.js';
import { channelEndpointRoutes } from './channel-endpoints.js';
import { GuestAdmission } from './guests/admission.js';
import { guestRoutes } from './guests/routes.js';
import { invitationPageRoutes } from './invitations/routes.js';

type AddRoutes = (app: App, context: GatewayContext, admission: GuestAdmission) => void;

/** The routes that strangers call. None takes an API key or a sign-in, and none is in the OpenAPI document. */
const PARTNER_ROUTES: AddRoutes[] = [channelEndpointRoutes, guestRoutes, invitationPageRoutes];

/** Each gets its own Fastify scope, so that it can have its own body parser and its own answers to errors. */
export async function servePartners(app: App, context: GatewayContext): Promise<void> {
  const admission = new GuestAdmission(context.settings.clientLimits.guests);

  for (const addRoutes of PARTNER_ROUTES) {
    await app.register((scope: App, _options, done) => {
      addRoutes(scope, context, admission);
      done();
    });
  }
}
