import { Navigate, Outlet, ScrollRestoration, type RouteObject } from 'react-router';
import { CallbackView } from './access/callback-view.js';
import { RequireRight } from './access/rights.js';
import { SignInView } from './access/sign-in-view.js';
import { WelcomeView } from './access/welcome-view.js';
import { Connection } from './api/connection.js';
import { As2View } from './as2/identity-view.js';
import { BooksView } from './books/books-view.js';
import { CompaniesView } from './companies/companies-view.js';
import { CompanyView } from './companies/company-view.js';
import { ForCurrentCompany } from './companies/current-company.js';
import { RetiredCompaniesView } from './companies/retired-companies-view.js';
import { DocumentView } from './documents/document-view.js';
import { DocumentsView } from './documents/documents-view.js';
import { UploadView } from './filing/upload/upload-view.js';
import { GuideView } from './guide/guide-view.js';
import { InvoicesView } from './invoices/invoices-view.js';
import { MAIL_ROUTES } from './mailboxes/mail-routes.js';
import { DeploymentView } from './operator/deployment-view.js';
import { NetworkView } from './operator/network-view.js';
import { OperatorAuditView } from './operator/operator-audit-view.js';
import { TenantView } from './operator/tenant-view.js';
import { TenantsView } from './operator/tenants-view.js';
import { OverviewView } from './overview/overview-view.js';
import { PeerView } from './peers/peer-view.js';
import { PeersView } from './peers/peers-view.js';
import { SendView } from './sending/send-view.js';
import { SETTINGS_ROUTES } from './settings/settings-routes.js';
import { CrashView, NotFoundView } from './shell/dead-ends.js';
import { OperatorArea } from './shell/operator-area.js';
import { TenantArea } from './shell/tenant-area.js';
import { ToastHost } from './ui/toasts.js';
import { WebhookView } from './webhooks/webhook-view.js';
import { WebhooksView } from './webhooks/webhooks-view.js';

const TENANT_ROUTES: RouteObject[] = [
  { index: true, element: <OverviewView /> },
  { path: 'invoices', element: <InvoicesView /> },
  { path: 'documents', element: <DocumentsView /> },
  { path: 'documents/:id', element: <DocumentView /> },
  {
    path: 'peers',
    element: (
      <ForCurrentCompany>
        <PeersView />
      </ForCurrentCompany>
    ),
  },
  { path: 'peers/:companyId/:peerId', element: <PeerView /> },
  ...MAIL_ROUTES,
  { path: 'books', element: <BooksView /> },
  { path: 'companies', element: <CompaniesView /> },
  { path: 'companies/:id', element: <CompanyView /> },
  { path: 'companies/:id/as2', element: <As2View /> },
  { path: 'companies/retired', element: <RetiredCompaniesView /> },
  { path: 'webhooks', element: <WebhooksView /> },
  { path: 'webhooks/:id', element: <WebhookView /> },
  ...SETTINGS_ROUTES,
  {
    element: (
      <RequireRight right="change">
        <Outlet />
      </RequireRight>
    ),
    children: [
      {
        path: 'start',
        element: (
          <ForCurrentCompany choosesFirst>
            <GuideView />
          </ForCurrentCompany>
        ),
      },
      {
        path: 'upload',
        element: (
          <ForCurrentCompany>
            <UploadView />
          </ForCurrentCompany>
        ),
      },
      {
        path: 'documents/send',
        element: (
          <ForCurrentCompany>
            <SendView />
          </ForCurrentCompany>
        ),
      },
    ],
  },
  { path: '*', element: <NotFoundView home="/" /> },
];

const OPERATOR_ROUTES: RouteObject[] = [
  { index: true, element: <Navigate to="deployment" replace /> },
  { path: 'deployment', element: <DeploymentView /> },
  { path: 'tenants', element: <TenantsView /> },
  { path: 'tenants/:id', element: <TenantView /> },
  { path: 'network', element: <NetworkView /> },
  { path: 'audit-log', element: <OperatorAuditView /> },
  { path: '*', element: <NotFoundView home="/operator" /> },
];

export const ROUTES: RouteObject[] = [
  {
    errorElement: <CrashView />,
    element: (
      <ToastHost>
        <Connection>
          <Outlet />
          <ScrollRestoration />
        </Connection>
      </ToastHost>
    ),
    children: [
      { path: 'sign-in/:tenantId?', element: <SignInView /> },
      { path: 'sign-in/:tenantId/callback', element: <CallbackView /> },
      { path: 'welcome', element: <WelcomeView /> },
      { path: 'operator', element: <OperatorArea />, children: OPERATOR_ROUTES },
      { element: <TenantArea />, children: TENANT_ROUTES },
    ],
  },
];
