import { auditChanges } from './audit.js';
import { requireAccess } from './auth.js';
import type { App, GatewayContext } from './context.js';
import { serveDashboard } from './dashboard.js';
import { noticeDeletedCallers } from './deleted-meanwhile.js';
import { readBodiesAsJson } from './bodies/json-body.js';
import { reportIgnoredParameters } from './ignored-parameters.js';
import { admitByCaller } from './limits/admission.js';
import { shareReportPool } from './limits/report-turns.js';
import { observeRequests } from './observe.js';
import { describeApi } from './openapi.js';
import { servePartners } from './partners/routes.js';
import { apiKeyRoutes } from './routes/api-keys.js';
import { as2IdentityRoutes } from './routes/as2/identities.js';
import { as2SettingUpRoutes } from './routes/as2/setting-up.js';
import { auditLogRoutes } from './routes/audit-log.js';
import { companyRoutes } from './routes/companies.js';
import { confirmationRoutes } from './routes/whole-invoices/confirmations.js';
import { deploymentRoutes } from './routes/deployment.js';
import { bookingRoutes } from './routes/developers/booking.js';
import { testPartnerRoutes } from './routes/developers/test-partner.js';
import { documentRoutes } from './routes/documents.js';
import { eventRoutes } from './routes/events.js';
import { evidenceRoutes } from './routes/evidence.js';
import { exportRoutes } from './routes/exports/documents.js';
import { invoiceExportRoutes } from './routes/exports/invoices.js';
import { importRoutes } from './routes/imports.js';
import { invoiceRoutes } from './routes/invoices.js';
import { recoveryRoutes } from './routes/ledgers/documents.js';
import { ledgerRoutes } from './routes/ledgers/ledgers.js';
import { mailServerRoutes } from './routes/mail/servers.js';
import { mailDecisionRoutes } from './routes/mailboxes/decisions.js';
import { mailboxRoutes } from './routes/mailboxes/mailboxes.js';
import { mailRoutes } from './routes/mailboxes/mails.js';
import { mailSenderRoutes } from './routes/mailboxes/senders.js';
import { movingRoutes } from './routes/moving.js';
import { networkRoutes } from './routes/network.js';
import { overviewRoutes } from './routes/overview.js';
import { invitationMailRoutes } from './routes/pairing/invitation-mails.js';
import { invitationRoutes } from './routes/pairing/invitations.js';
import { joiningRoutes } from './routes/pairing/joining.js';
import { partyRoutes } from './routes/pairing/parties.js';
import { peerRoutes } from './routes/peers.js';
import { pendingPeerRoutes } from './routes/pending-peers.js';
import { retiredCompanyRoutes } from './routes/retired-companies.js';
import { sendRoute } from './routes/send.js';
import { serviceRoutes } from './routes/service.js';
import { forgottenPasswordRoutes } from './routes/sign-in/forgotten-password.js';
import { signInOptionsRoute } from './routes/sign-in/options.js';
import { providerSignInRoutes } from './routes/sign-in/provider.js';
import { signInSettingsRoutes } from './routes/sign-in/settings.js';
import { signInRoutes } from './routes/sign-in/sign-in.js';
import { twoStepRoutes } from './routes/sign-in/two-step.js';
import { userRoutes } from './routes/sign-in/users.js';
import { taxIdRoutes } from './routes/tax-ids.js';
import { tenantRoutes } from './routes/tenants.js';
import { webhookCallRoutes } from './routes/webhook-calls.js';
import { webhookRoutes } from './routes/webhooks.js';
import { wholeInvoiceRoutes } from './routes/whole-invoices/routes.js';
import { listen, newApp, type Listener } from './listener.js';
import { amendmentRoutes } from './routes/filing/amendments.js';
import { knownPartyRoutes } from './routes/filing/known-parties.js';
import { uploadRoutes } from './routes/filing/uploads.js';
import { guestLinkRoutes } from './routes/guests/links.js';
import { digestRoutes } from './routes/register/digest.js';
import { invoiceListRoutes } from './routes/register/invoices.js';
import { paymentRoutes } from './routes/register/payments.js';
import { reminderRoutes } from './routes/register/reminders.js';
import { worklistRoutes } from './routes/register/worklist.js';
import { bookRoutes } from './routes/books/books.js';
import { bookChoiceRoutes } from './routes/books/choices.js';

/** Each of these gets its own Fastify scope, so that it can replace the JSON body parser without affecting others. */
const RESOURCE_ROUTES = [
  documentRoutes,
  bookingRoutes,
  invoiceRoutes,
  wholeInvoiceRoutes,
  invoiceListRoutes,
  paymentRoutes,
  reminderRoutes,
  worklistRoutes,
  digestRoutes,
  bookRoutes,
  bookChoiceRoutes,
  confirmationRoutes,
  uploadRoutes,
  amendmentRoutes,
  knownPartyRoutes,
  evidenceRoutes,
  guestLinkRoutes,
  exportRoutes,
  invoiceExportRoutes,
  importRoutes,
  taxIdRoutes,
  overviewRoutes,
  companyRoutes,
  peerRoutes,
  testPartnerRoutes,
  ledgerRoutes,
  recoveryRoutes,
  pendingPeerRoutes,
  invitationRoutes,
  invitationMailRoutes,
  joiningRoutes,
  partyRoutes,
  as2IdentityRoutes,
  as2SettingUpRoutes,
  mailboxRoutes,
  mailRoutes,
  mailDecisionRoutes,
  mailSenderRoutes,
  networkRoutes,
  webhookRoutes,
  webhookCallRoutes,
  eventRoutes,
  movingRoutes,
  retiredCompanyRoutes,
  mailServerRoutes,
  signInRoutes,
  signInOptionsRoute,
  providerSignInRoutes,
  twoStepRoutes,
  signInSettingsRoutes,
  forgottenPasswordRoutes,
  userRoutes,
  auditLogRoutes,
  apiKeyRoutes,
  tenantRoutes,
  deploymentRoutes,
];

export async function startGateway(context: GatewayContext): Promise<Listener> {
  return listen(await buildApp(context), context.settings, 'VALIJA_HTTP_ADDRESS');
}

/** Serves strangers alone, so that a firm need not expose its API or dashboard. */
export async function startPartnerListener(
  context: GatewayContext,
  address: { host: string; port: number },
): Promise<Listener> {
  const app = newApp(context, 'Check that the link is whole.');
  await servePartners(app, context);

  return listen(app, address, 'VALIJA_PARTNER_ADDRESS');
}

async function buildApp(context: GatewayContext): Promise<App> {
  const { servesApi, clientLimits } = context.settings;
  const app = newApp(
    context,
    servesApi ? '/docs lists the routes.' : 'This process is a worker: it serves only health and metrics.',
  );

  app.addHook('onClose', () => context.mailer.close());

  if (servesApi) {
    await describeApi(app, context);
    await app.register(serveDashboard);
    await servePartners(app, context);
  }

  await app.register(async (guarded: App) => {
    requireAccess(guarded, context);
    admitByCaller(guarded, clientLimits);
    shareReportPool(guarded, context.queue.store);
    noticeDeletedCallers(guarded);
    observeRequests(guarded, context);
    reportIgnoredParameters(guarded);
    serviceRoutes(guarded, context);
    if (!servesApi) return;

    sendRoute(guarded, context);

    await guarded.register(async (audited: App) => {
      readBodiesAsJson(audited);
      auditChanges(audited, context.queue.store);

      for (const addRoutes of RESOURCE_ROUTES) {
        await audited.register((resource: App, _options, done) => {
          addRoutes(resource, context);
          done();
        });
      }
    });
  });

  return app;
}
