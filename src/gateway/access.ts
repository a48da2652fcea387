import type { Right } from '../accounts/callers.js';

export interface Rule {
  /** `user` is anyone who has signed in, whatever their role. */
  needs: 'public' | 'operator' | 'user' | Right;
  /** The operator may call the route too, and then sees every tenant's data. */
  orOperator?: true;
  /** Refuses a key or a user that is limited to some companies. */
  wholeTenant?: true;
}

const PUBLIC: Rule = { needs: 'public' };
const OPERATOR: Rule = { needs: 'operator' };
const USER: Rule = { needs: 'user' };
const OWNER: Rule = { needs: 'owner' };
const READ: Rule = { needs: 'read' };
const SEND: Rule = { needs: 'send' };
const MANAGE: Rule = { needs: 'manage' };
const MANAGE_TENANT: Rule = { needs: 'manage', wholeTenant: true };

/** Who may call each operation. A route that is missing here makes start-up fail, so none is left open by mistake. */
const RULES: Record<string, Rule | undefined> = {
  getHealth: PUBLIC,
  getReadiness: PUBLIC,
  getOpenApi: PUBLIC,
  signIn: PUBLIC,
  readLink: PUBLIC,
  redeemLink: PUBLIC,
  getSignInOptions: PUBLIC,
  requestPasswordLink: PUBLIC,

  getSignIn: USER,
  signOut: USER,
  changePassword: USER,

  getOwnTenant: READ,
  listCompanies: READ,
  getCompany: READ,
  listRetiredCompanies: READ,
  getRetiredCompany: READ,
  listPeers: READ,
  getPeer: READ,
  getPeerBacklog: READ,
  getLedger: READ,
  previewPeerRemoval: READ,
  previewChannelChange: READ,
  getTaxIdCheck: READ,
  exportCompaniesCsv: READ,
  exportPeersCsv: READ,
  listPendingPeers: READ,
  getPendingPeer: READ,
  listInvitations: READ,
  getInvitation: READ,
  listAcceptedInvitations: READ,
  findParties: READ,
  getAs2Summary: READ,
  getAs2Identity: READ,
  getAs2CertificateFile: READ,
  listMailboxes: READ,
  getMailbox: READ,
  listMails: READ,
  getMail: READ,
  getMailFileContent: READ,
  listMailSenders: READ,
  listDocuments: READ,
  countDocuments: READ,
  getDocument: READ,
  getDocumentContent: READ,
  getDocumentAsPdf: READ,
  getInvoice: READ,
  getTypedInvoice: READ,
  listKnownParties: READ,
  getInvoicePdf: READ,
  getInvoiceAttachment: READ,
  listDocumentAttempts: READ,
  getDocumentReceipt: READ,
  getDocumentTimeline: READ,
  getDocumentEvidence: READ,
  listGuestLinks: READ,
  listUploadLinks: READ,
  exportDocuments: READ,
  exportOriginals: READ,
  getOverview: READ,
  getActivity: READ,
  listEvents: READ,
  getEvent: READ,
  listWebhooks: READ,
  getWebhook: READ,
  listWebhookAttempts: READ,
  getCompanyAddresses: READ,
  getNetwork: { ...READ, orOperator: true },

  sendDocument: SEND,
  retryDocument: SEND,
  retryDocuments: SEND,
  cancelDocument: SEND,
  giveUpDocument: SEND,
  reviewDocument: SEND,
  unreviewDocument: SEND,
  dismissDocument: SEND,
  undismissDocument: SEND,
  readDocumentAgain: SEND,
  setInvoiceStatus: SEND,
  uploadDocument: SEND,
  uploadFiles: SEND,
  typeInvoice: SEND,
  untypeInvoice: SEND,
  discardDocument: SEND,
  restoreDocument: SEND,

  changeCompany: MANAGE,
  getCompanyMailServer: MANAGE,
  setCompanyMailServer: MANAGE,
  deleteCompanyMailServer: MANAGE,
  testCompanyMailServer: MANAGE,
  createPeer: MANAGE,
  importPeersCsv: MANAGE,
  readImportColumns: MANAGE,
  changePeer: MANAGE,
  deletePeer: MANAGE,
  testPeer: MANAGE,
  resendToPeer: MANAGE,
  compareLedger: MANAGE,
  resumeHealing: MANAGE,
  approveHealing: MANAGE,
  withdrawHealingApproval: MANAGE,
  dismissDifferences: MANAGE,
  undismissDifferences: MANAGE,
  acceptPendingPeer: MANAGE,
  ignorePendingPeer: MANAGE,
  deletePendingPeer: MANAGE,
  decideOnPendingPeers: MANAGE,
  createInvitation: MANAGE,
  mailInvitation: MANAGE,
  revokeInvitation: MANAGE,
  previewInvitation: MANAGE,
  acceptInvitation: MANAGE,
  dismissRefusedInvitation: MANAGE,
  giveUpInvitation: MANAGE,
  pairCompanies: MANAGE,
  previewAs2Certificate: MANAGE,
  setAs2Identity: MANAGE,
  deleteAs2Identity: MANAGE,
  rotateAs2Url: MANAGE,
  createAs2Certificate: MANAGE,
  signWithAs2Certificate: MANAGE,
  deleteAs2Certificate: MANAGE,
  createMailbox: MANAGE,
  changeMailbox: MANAGE,
  deleteMailbox: MANAGE,
  testMailbox: MANAGE,
  approveMail: MANAGE,
  discardMail: MANAGE,
  fetchMailAgain: MANAGE,
  dismissMail: MANAGE,
  undismissMail: MANAGE,
  decideOnMailSender: MANAGE,
  forgetMailSender: MANAGE,
  confirmSeller: MANAGE,
  confirmAccounts: MANAGE,
  unconfirmAccounts: MANAGE,
  holdDocument: MANAGE,
  releaseDocument: MANAGE,
  // Not `send`, since a link shows a document to a key that may not read it.
  createGuestLink: MANAGE,
  createUploadLink: MANAGE,
  revokeGuestLink: MANAGE,
  createWebhook: MANAGE,
  changeWebhook: MANAGE,
  deleteWebhook: MANAGE,
  rotateWebhookSecret: MANAGE,
  testWebhook: MANAGE,
  replayWebhookEvent: MANAGE,
  previewRecovery: MANAGE,
  recoverWebhookEvents: MANAGE,
  backfillWebhookEvents: MANAGE,
  forgetMissedEvents: MANAGE,

  changeOwnTenant: MANAGE_TENANT,
  previewRetention: MANAGE_TENANT,
  assignMail: MANAGE_TENANT,
  createCompany: MANAGE_TENANT,
  importCompaniesCsv: MANAGE_TENANT,
  deleteCompany: MANAGE_TENANT,
  createApiKey: MANAGE_TENANT,
  listApiKeys: MANAGE_TENANT,
  getApiKey: MANAGE_TENANT,
  changeApiKey: MANAGE_TENANT,
  deleteApiKey: MANAGE_TENANT,
  listAuditEntries: { ...MANAGE_TENANT, orOperator: true },
  getAuditEntry: { ...MANAGE_TENANT, orOperator: true },

  inviteUser: OWNER,
  listUsers: OWNER,
  getUser: OWNER,
  changeUser: OWNER,
  deleteUser: OWNER,
  createUserLink: OWNER,
  getTenantMailServer: OWNER,
  setTenantMailServer: OWNER,
  deleteTenantMailServer: OWNER,
  testTenantMailServer: OWNER,
  exportCompany: OWNER,
  importCompany: OWNER,

  getMetrics: OPERATOR,
  getDeployment: OPERATOR,
  changeDeployment: OPERATOR,
  createTenant: OPERATOR,
  listTenants: OPERATOR,
  getTenant: OPERATOR,
  getTenantDocumentCounts: OPERATOR,
  changeTenant: OPERATOR,
  deleteTenant: OPERATOR,
  createTenantApiKey: OPERATOR,
  createOwnerLink: OPERATOR,
  createOwnerResetLink: OPERATOR,
  setCompanyPort: OPERATOR,
  deleteCompanyPort: OPERATOR,
  testPeers: OPERATOR,
};

export function ruleOf(operationId: string | undefined): Rule {
  const rule = RULES[operationId ?? ''];
  if (!rule) throw new Error(`The operation ${String(operationId)} has no rule in access.ts.`);

  return rule;
}

export function describeRule({ needs, wholeTenant }: Rule): string {
  if (needs === 'public') return 'no token';
  if (needs === 'operator') return "the operator's token (VALIJA_ADMIN_TOKEN)";
  if (needs === 'user') return 'a signed-in user';
  if (needs === 'owner') return 'a signed-in user with the owner role';

  const limit = wholeTenant ? ', not limited to companies' : '';

  return `an API key with the scope "${needs}", or a user whose role has it${limit}`;
}
