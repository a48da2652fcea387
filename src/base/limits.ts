/** The gateway's bounds. Those of the wire are in p2p/limits.ts; those an operator may change are settings. */
export const LIMITS = {
  pageSize: 500,
  defaultPageSize: 50,
  jsonBodyBytes: 64 * 1024,
  nameLength: 200,
  taxIdLength: 40,
  urlLength: 2000,
  filenameLength: 255,
  searchLength: 200,
  idempotencyKeyLength: 255,
  referenceLength: 200,
  /** How long a test partner keeps the content of what it is sent, how much of it, and how many of its invoices may wait. */
  testPartner: { keptDays: 1, storageBytes: 1024 ** 3, queuedDocuments: 100 },
  addressesPerPeer: 16,
  networksPerPeer: 64,
  apiKeysPerTenant: 1000,
  companiesPerTenant: 100_000,
  peersPerCompany: 10_000,
  webhooksPerTenant: 10_000,
  pendingPeersPerCompany: 100,
  ignoredPeersPerCompany: 1000,
  usersPerTenant: 1000,
  companiesPerUser: 100,
  signIn: {
    groupRules: 500,
    /** A provider's user loses access when it has not vouched for them this long. */
    confirmedMinutes: 60,
    /** From leaving for the provider to coming back, and for setting up an authenticator app. */
    flowMinutes: 30,
    recoveryCodes: 10,
  },
  headersPerWebhook: 16,
  contentTypesPerWebhook: 32,
  recoveredEvents: 100_000,
  /** How many of a peer's queued documents a report looks at. */
  countedInLane: 10_000,
  invoicesPerPage: 5000,
  countedDocuments: 100_000,
  statusReasonLength: 1000,
  statusChangesPerInvoice: 100,
  /** And as many collections. */
  paymentsPerInvoice: 50,
  listedReminders: 100,
  reminderNoteLength: 500,
  /** In one bulk action. */
  decidedInvoices: 200,
  holidaysPerTenant: 400,
  maxAnswerDays: 60,
  /** `listed` is how many invoices, or gaps, are named for each doubt. The agency takes no file over `agencyBytes`. */
  book: { invoices: 200_000, listed: 100, agencyBytes: 4_000_000 },
  retriedDocuments: 10_000,
  resentDocuments: 100_000,
  exportedOriginals: 20_000,
  exportedInvoices: 100_000,
  /** Of one ZIP with the books of a quarter. `invoices` counts those whose originals it holds. */
  exportedQuarter: { clients: 2000, invoices: 100_000 },
  importedRows: 2000,
  importBytes: 2 * 1024 * 1024,
  /** An import's preview offers this many columns for mapping, and any later ones whose heading is known. */
  describedColumns: 100,
  /** An imported .xlsx, with all its sheets. */
  workbook: { unpackedBytes: 16 * 1024 * 1024, cells: 1_000_000, sheets: 100, files: 1000 },
  activityDays: 366,
  waitSeconds: 60,
  passwordLength: { least: 12, most: 200 },
  movedKeys: 1_000_000,
  identityFileBytes: 128 * 1024 * 1024,
  defaultTtlSeconds: 14 * 24 * 60 * 60,
  maxTtlSeconds: 365 * 24 * 60 * 60,
  maxRetentionDays: 36_500,
  erasureDelayDays: 30,
  /** How many of a company's latest documents a dry run looks through for the same bytes. */
  comparedDocuments: 10_000,
  /** How many of a webhook's earlier secrets may still sign. */
  previousSecrets: 16,
  /** How many of a seller's known accounts move with a company. */
  movedAccounts: 100,
  mailAliasesPerCompany: 16,
  mailboxesPerTenant: 2000,
  /** And for the whole firm. */
  mailboxesPerCompany: 10,
  mailSendersPerCompany: 10_000,
  /** What may wait for approval or in the tray: for one company or the tray, and for all of a tenant. */
  waitingMail: { files: 500, bytes: 250 * 1024 * 1024 },
  waitingMailOfTenant: { files: 10_000, bytes: 2 * 1024 ** 3 },
  /** How much text is kept of a mail that has no file. */
  textWithoutFiles: 4000,
  countedMails: 10_000,
  typedTaxRows: 20,
  /** A search for a known party: how many it gives, and how many of a company's sellers and latest documents it looks at. */
  knownParties: { found: 8, sellers: 5000, documents: 2000 },
  guestLinks: { defaultDays: 90, maxDays: 730, perDocument: 20, perCompany: 500, keptDays: 90 },
  /** Well below `statusChangesPerInvoice`, so that a guest cannot use up the company's own changes. */
  guestAnswersPerInvoice: 10,
  /** A ZIP counts as the files in it, but may itself be no larger than one file. */
  guestUploads: {
    fileBytes: 50_000_000,
    request: { files: 200, bytes: 200_000_000 },
    link: { files: 5000, bytes: 2_000_000_000 },
  },
  /** An uploaded ZIP, with the ZIPs inside it. */
  uploadedZip: { files: 1000, unpackedBytes: 1024 * 1024 * 1024, depth: 3, minutes: 30 },
  /** How long a partly received body is kept without progress. */
  partialBodyHours: 24,
  healing: {
    /** Older documents are handed to a partner only after an approval, which lasts for `approvalDays`. */
    days: 90,
    approvalDays: 7,
    /** What one partner is handed in a day, and how often one document. */
    perDay: { documents: 100_000, bytes: 10_000_000_000, resendsOfOne: 3 },
    /** How many differences one round of a comparison deals with, and how many of them are listed. */
    examined: 100_000,
    listed: 1000,
  },
  /** What a company tells of itself. */
  card: { addresses: 8, addressLength: 300, contentTypes: 32, contentTypeLength: 255 },
  invitations: {
    defaultDays: 7,
    maxDays: 90,
    openPerCompany: 1000,
    /** After its expiry. Its holder is then told that it is unknown. */
    keptDays: 90,
    /** One that expects a tax id is revoked when it has been shown with other tax ids this often. */
    wrongTries: 5,
    /** Of a pasted code, with whatever surrounds it. */
    textLength: 16_000,
    /** Unknown secrets that one address may show to one worker. Relayed callers share one allowance for each company. */
    guesses: { perSecond: 0.1, burst: 10 },
  },
  introducersPerCompany: 10,
  /** Each of them holds a session with every other. An introducer with more members lists them. */
  introducedPerIntroducer: 500,
  lookups: { perMinute: 60, parties: 50 },
  /** The questions of pairing that one worker answers for one peer. */
  pairingQueries: { perSecond: 2, burst: 120 },
  decidedPendingPeers: 100,
  /** How many events one read of a filtered feed looks through. */
  scannedEvents: 20_000,
  inlineContentBytes: 256 * 1024,
} as const;

/** scrypt with 32 MiB and three passes. Each hash records its own cost, so raising this breaks no stored password. */
export const PASSWORD_COST = { N: 2 ** 15, r: 8, p: 3 };

export type PasswordCost = typeof PASSWORD_COST;
