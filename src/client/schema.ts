// Generated from the gateway's routes by: node --import tsx scripts/generate-client.ts
import type { Bytes, Route } from './route.js';

export interface Schemas {
  AcceptInvitationBody: {
    /** The code, or any text that has it, such as its link. */
    code: string;
    /** The code's tax id has been checked, and is no claim. */
    confirmTaxId?: boolean;
    /** A mail peer of this company that the partner takes the place of. It keeps its id and its history. */
    replacesPeerId?: string;
    /** Take over the peers that it introduces, and ask it for parties. */
    introducer?: boolean;
    /** How far it may make this company known: not at all, to its members who ask, or to all whom it introduces. */
    visibility?: 'none' | 'listed' | 'introduced';
  };
  AcceptPendingPeerBody: {
    /** On any channel, mail from it needs no approval. */
    email?: string | null;
    /** Of the mails that it is sent. */
    language?: 'en' | 'es' | null;
    name?: string | null;
    taxId?: string | null;
    /** Such as `tcp://host:22000`. Default `["dynamic"]`. */
    addresses?: string[];
    /** Stops both directions. Documents wait, and fail if their time to live ends meanwhile. */
    paused?: boolean;
    /** CIDRs that the peer may call from and be dialled at. Empty allows all. */
    allowedNetworks?: string[];
    /** Compress what is sent. Default true. */
    compression?: boolean;
    /** 32 bytes in base64, the same on both sides. Never shown again. */
    sharedKey?: string | null;
    sendBytesPerSecond?: number | null;
    receiveBytesPerSecond?: number | null;
    /** Take over the peers that it introduces, and ask it for parties. */
    introducer?: boolean;
    /** Keep the peers that it has introduced when it withdraws them. */
    skipIntroductionRemovals?: boolean;
    /** As its introducer. `listed`: it may ask this company for parties, and is named to those who ask. `introduced`: it also gets the other introduced peers, and they get it. It is named only as far as its `declaredVisibility` allows. */
    vouching?: 'none' | 'listed' | 'introduced';
    /** How far it may make this company known: not at all, to its members who ask, or to all whom it introduces. */
    visibility?: 'none' | 'listed' | 'introduced';
    /** Take its declared name and tax id for those left out. The tax id is a claim. */
    useDeclared?: boolean;
  };
  AcceptedInvitation: {
    id: string;
    companyId: string;
    peerId: string | null;
    deviceId: string;
    name: string;
    state: 'waiting' | 'refused';
    /** The channel of the peer before the code, or `none`. */
    formerPeer: string;
    refusal:
      | 'invitation_unknown'
      | 'invitation_used'
      | 'invitation_revoked'
      | 'invitation_expired'
      | 'invitation_for_other'
      | null;
    createdAt: string;
    refusedAt: string | null;
  };
  AcceptedInvitationPage: { data: Schemas['AcceptedInvitation'][]; nextCursor: string | null };
  ActOnInvoicesAnswer: { data: Schemas['InvoiceActionOutcome'][] };
  ActOnInvoicesBody: {
    /** `pay` marks them as paid in full. `collect` records that the rest of each sale was collected. */
    action: 'accept' | 'pay' | 'collect';
    ids: string[];
    /** Of the acceptance, payment or collection. Default: today. */
    date?: string;
    /** Includes the invoices that have a warning. */
    confirmWarnings?: boolean;
  };
  Activity: { data: Schemas['ActivityHour'][] };
  ActivityHour: {
    hour: string;
    sent: number;
    received: number;
    filed: number;
    /** A mail counts once its server has taken it, even if it bounces later. */
    delivered: number;
    failed: number;
    /** Of `delivered`, by the time from the 202 to the ack. Each counts those that are faster too. */
    deliveredWithin: { second: number; minute: number; hour: number; day: number };
  };
  AddCollectionBody: {
    date: string;
    /** Negative for a refund. Default: all that is outstanding. */
    amount?: string;
    /** Your own. With it, repeating the request records nothing twice. */
    id?: string;
  };
  AddPaymentBody: {
    date: string;
    /** Negative for a refund. Default: all that is outstanding. */
    amount?: string;
    /** Your own. With it, repeating the request records nothing twice. */
    id?: string;
  };
  ApiKey: {
    id: string;
    name: string;
    /** The key's first characters. */
    prefix: string;
    scopes: string[];
    companyId: string | null;
    expiresAt: string | null;
    lastUsedAt: string | null;
    createdAt: string;
  };
  ApiKeyPage: { data: Schemas['ApiKey'][]; nextCursor: string | null };
  ApproveMailBody: {
    companyId: string;
    /** Only these files. Default: all. */
    fileIds?: string[];
    /** Approves the address, and files all that waits from it. */
    always?: boolean;
    /** Makes the address a peer, and files all that waits from it. */
    peer?: { name?: string | null; taxId?: string | null };
  };
  As2Certificate: {
    pem: string;
    /** Its SHA-256, as lower-case hex. */
    fingerprint: string;
    subject: string;
    issuer: string;
    keyBits: number;
    notBefore: string;
    expiresAt: string;
  };
  As2Exchange: {
    messageId: string;
    from: string;
    to: string;
    mic: string;
    signature: {
      digest: 'sha1' | 'sha256' | 'sha384' | 'sha512';
      certificate: Schemas['As2Certificate'] | null;
    } | null;
    encryption: {
      cipher: 'aes-128-cbc' | 'aes-192-cbc' | 'aes-256-cbc' | 'des-ede3-cbc';
      certificate: Schemas['As2Certificate'] | null;
    } | null;
    compression: 'none' | 'before-signing' | 'after-signing';
    /** What the sender asked for. */
    mdnMode: 'sync' | 'async' | 'none';
    /** The one that proves the delivery, or else the last that was trusted. */
    mdn: {
      status: 'processed' | 'warning' | 'error';
      /** As the receiver wrote it. */
      disposition: string;
      text: string;
      mic: string | null;
      signer: Schemas['As2Certificate'] | null;
      /** Of an asynchronous MDN that this gateway owes. */
      posting?: 'owed' | 'posted' | 'given_up';
    } | null;
  };
  As2Identity: {
    /** The AS2 id. */
    id: string;
    /** Where partners post messages and asynchronous MDNs. */
    url: string;
    /** No partner on the Internet can reach it. The operator sets VALIJA_PARTNER_URL. */
    urlIsLocal: boolean;
    /** The one that signs, as PEM. */
    certificate: string;
    /** Oldest first. */
    certificates: Schemas['As2OwnCertificate'][];
    createdAt: string;
  };
  As2OwnCertificate: {
    id: string;
    /** Exactly one signs. Both decrypt. */
    signs: boolean;
    pem: string;
    /** Its SHA-256, as lower-case hex. */
    fingerprint: string;
    subject: string;
    issuer: string;
    keyBits: number;
    notBefore: string;
    expiresAt: string;
    createdAt: string;
  };
  As2Peer: {
    id: string;
    url: string;
    /** PEM. */
    certificate: string | null;
    /** PEM. */
    nextCertificate: string | null;
    /** Those two, in that order. */
    certificates: Schemas['As2Certificate'][];
    hasPassword: boolean;
    /** Why the latest message in its name was refused, which anybody who knows the URL may have sent. Null again once a message is taken, or these settings change. */
    lastRefusal: { code: string; message: string; at: string } | null;
    /** Default true. */
    sign: boolean;
    /** Default true. */
    encrypt: boolean;
    /** Default `none`. Partners expect `before-signing`. */
    compression: 'none' | 'before-signing' | 'after-signing';
    /** Default `sha256`. */
    digest: 'sha1' | 'sha256' | 'sha384' | 'sha512';
    /** Default `aes-256-cbc`. */
    cipher: 'aes-128-cbc' | 'aes-192-cbc' | 'aes-256-cbc' | 'des-ede3-cbc';
    /** Default true. Some IBM Sterling partners take none. */
    signedAttributes: boolean;
    /** Default `binary`. `base64` is for a partner that changes line ends. */
    transferEncoding: 'binary' | 'base64';
    /** Default `sync`. */
    mdn: 'sync' | 'async';
    /** Default true. With false, an unsigned MDN delivers a document, with the proof `unsigned_mdn`. */
    signedMdn: boolean;
    /** A message is sent again if its asynchronous MDN takes longer. Default 1800. */
    mdnWaitSeconds: number;
    /** Default false. With true, an MDN with no MIC delivers a document, with the proof `unsigned_mdn`. */
    allowMissingMic: boolean;
    /** Take unsigned messages, whose sender nothing proves. Default false. */
    allowUnsigned: boolean;
    /** Take unencrypted messages. Default false. */
    allowUnencrypted: boolean;
    /** Take signatures with SHA-1. Default false. */
    allowSha1: boolean;
    /** Take messages encrypted with 3DES. Default false. */
    allow3Des: boolean;
    /** For HTTP basic authentication at its URL. */
    username: string | null;
  };
  As2Summary: { isOn: boolean; peers: number };
  AssignMailBody: {
    /** The company that gets the files. */
    companyId: string;
    /** The company for which the files wait, or null for the tray. */
    fromCompanyId?: string | null;
    /** Only these files. Default: all. */
    fileIds?: string[];
    /** Files them even if that company does not know the sender. */
    approve?: boolean;
  };
  AuditEntry: {
    id: string;
    at: string;
    tenantId: string | null;
    /** Its name at the time. Only in the operator's entries, which outlast the tenant. */
    tenantName: string | null;
    actor: {
      /** `operator`, `api_key`, `user`, `guest_link`, `provider`, or `peer`, whose name is its Device ID. */
      type: string;
      id: string | null;
      name: string | null;
    };
    ip: string;
    /** The route's `operationId`; a guest's `answerAsGuest` or `uploadAsGuest`; a provider's `recheckUser`; or a peer's `useInvitation`, `takeInvitation`, `refuseInvitation`, `introducePeer`, `withdrawPeer`. */
    action: string;
    /** What was created, changed or downloaded. Null if that was no one thing. */
    subject: {
      /** One of `tenant`, `company`, `peer`, `as2_certificate`, `pending_peer`, `invitation`, `accepted_invitation`, `mailbox`, `mail`, `mail_file`, `mail_sender`, `webhook`, `api_key`, `guest_link`, `user`, `document`. */
      type: string;
      id: string;
      /** At the time. If the request renamed it, `changes` has the new name. */
      name: string | null;
    } | null;
    path: string;
    createdId: string | null;
    changes: { [key: string]: unknown } | null;
  };
  AuditEntryPage: { data: Schemas['AuditEntry'][]; nextCursor: string | null };
  Author: { type: 'api_key' | 'user' | 'guest_link'; id: string; name: string | null };
  BackfillWebhookEventsBody: { since: string };
  Backups: {
    /** `overdue`: the last good backup is older than `warnHours`, or dated in the future. `elsewhere`: the operator backs Postgres up by other means. */
    state: 'fresh' | 'overdue' | 'none' | 'elsewhere';
    warnHours: number;
    /** The latest backup that was verified. Whether its file is still there is not checked. */
    lastGood: {
      takenAt: string;
      ageSeconds: number;
      bytes: number;
      encrypted: boolean;
      /** False for one by `valija backup`, and for the file that was restored. */
      scheduled: boolean;
      /** The machine on which `path` is. */
      host: string;
      path: string;
    } | null;
    /** The schedule's last attempt if that failed, or else the last of all if that did. */
    failure: {
      startedAt: string;
      code: 'disk_full' | 'directory' | 'verification' | 'database' | 'interrupted' | 'other';
      message: string;
      remedy: string;
      /** False for one by `valija backup`, and for the file that was restored. */
      scheduled: boolean;
      /** The machine on which `path` is. */
      host: string;
      path: string;
    } | null;
    runningSince: string | null;
    /** Null unless a running worker has `VALIJA_BACKUP_DIR`. */
    schedule: {
      directory: string;
      /** HH:MM. */
      time: string;
      timeZone: string;
      everyHours: number;
      keep: number;
      encrypted: boolean;
      /** Now or earlier if a backup is due. */
      nextAt: string;
    } | null;
  };
  Book: {
    year: number;
    quarter: number;
    filename: string;
    /** Of this quarter alone. */
    invoices: { issued: number; received: number };
    /** Since 1 January, as `totals` and `doubts` are. */
    rows: number;
    /** The file is over the 4 MB that the tax agency takes. */
    isTooLarge: boolean;
    /** In euros, for each quarter, side and rate. */
    totals: Schemas['BookTotal'][];
    doubts: Schemas['BookDoubt'][];
    /** Closing with it fails if the quarter has changed since. */
    fingerprint: string;
    /** The year's closed quarters, with what each held then. */
    closings: {
      quarter: number;
      closedAt: string;
      closedBy: { type: string; id: string; name: string | null } | null;
      /** In euros, for each quarter, side and rate. */
      totals: Schemas['BookTotal'][];
    }[];
    /** A restore may have lost invoices, and the reception numbers after this one. */
    restore: { takenAt: string; restoredAt: string; lastKeptNumber: number } | null;
  };
  BookDocumentBody: {
    /** Your program's own, such as its record's id. The partner is not told it. */
    reference?: string;
  };
  BookDoubt: {
    code:
      | 'untyped'
      | 'waiting_mail'
      | 'no_date'
      | 'foreign_currency'
      | 'no_amounts'
      | 'number_reused'
      | 'unproved'
      | 'series_gap'
      | 'no_company_tax_id'
      | 'no_activity'
      | 'after_closing'
      | 'changed_after_closing'
      | 'warned'
      | 'rejected'
      | 'other_seller'
      | 'no_rates'
      | 'rows_differ'
      | 'other_tax'
      | 'no_currency'
      | 'no_party_tax_id'
      | 'untaxed'
      | 'reverse_charge'
      | 'not_deducted'
      | 'unclear_corrective'
      | 'other_quarter'
      | 'received_later'
      | 'too_long'
      | 'reception_gap'
      | 'put_off'
      | 'excluded'
      | 'copy'
      | 'proforma'
      | 'annulled'
      | 'cancelled'
      | 'cancellation'
      | 'amendment';
    /** `missing` probably belongs in the book. `doubtful` is in it. `left_out` is rightly not. */
    kind: 'missing' | 'doubtful' | 'left_out';
    count: number;
    /** The first 100, from the latest quarter back. */
    items: {
      documentId: string | null;
      index: number | null;
      side: 'issued' | 'received' | null;
      quarter: number | null;
      /** An invoice's series and number, a file's name, or a gap's first number. */
      label: string;
      /** The other party, or a longer gap's last number. */
      detail: string | null;
    }[];
  };
  BookSettings: {
    /** The book of type T, for IRPF too. Otherwise it is of type C. */
    withIncomeTax: boolean;
    activity: { code: 'A' | 'B' | 'C' | 'D'; type: string; heading: string };
    /** Of the income or expense, for IRPF. */
    incomeConcept: string;
    /** Of the income or expense, for IRPF. */
    expenseConcept: string;
    /** The `Clave de Operación`. */
    salesKey: string;
    /** Of the VAT of purchases. */
    deductiblePercent: string;
  };
  BookTotal: {
    quarter: number;
    side: 'issued' | 'received';
    rate: string | null;
    rows: number;
    /** A decimal, signed so that a credit note subtracts. */
    base: string;
    /** A decimal, signed so that a credit note subtracts. */
    tax: string;
    /** A decimal, signed so that a credit note subtracts. */
    surcharge: string;
    /** A decimal, signed so that a credit note subtracts. */
    deductible: string;
    /** The part of `tax` that the company charges itself on purchases, and so owes. */
    selfCharged: string;
  };
  ChangeApiKeyBody: { name: string };
  ChangeCompanyBody: {
    name?: string;
    taxId?: string | null;
    /** Where replies to its mails go. */
    email?: string | null;
    /** In a mailbox of the whole firm, mail that is written to one of these is this company's. */
    mailAliases?: string[];
    /** What it takes, for those who ask an introducer that lists it. Other types are not refused. */
    contentTypes?: string[];
  };
  ChangeDeploymentBody: {
    /** A restore sets it. Documents are accepted and wait, and no peer is dialled. Their time to live keeps running. */
    sendingPaused: boolean;
  };
  ChangeMailboxBody: {
    address?: string;
    /** Required at first, as are `port` and `security`. */
    host?: string;
    port?: number;
    /** `none` is only for a server on the gateway's own machine. */
    security?: 'tls' | 'starttls' | 'none';
    /** By default `oauth` with a `tokenUrl`, and `password` with a `password`. */
    login?: 'password' | 'oauth' | 'none';
    /** For a password and for OAuth. */
    username?: string | null;
    /** Never shown. Give the secrets again whenever another of these fields changes. */
    password?: string | null;
    /** For OAuth: where tokens are renewed. */
    tokenUrl?: string | null;
    /** For OAuth. */
    clientId?: string | null;
    /** For OAuth. */
    scope?: string | null;
    /** For OAuth. Never shown. */
    clientSecret?: string | null;
    /** For OAuth. Never shown. Without it, the client's own credentials are used. */
    refreshToken?: string | null;
    /** Default `INBOX`. */
    folder?: string;
    /** The name under which the mailbox's own server reports DMARC results. Without it, no sender is proved. */
    authservId?: string | null;
    /** Mail that arrived before this is not taken in. Default: now. */
    since?: string;
    paused?: boolean;
  };
  ChangeOwnTenantBody: {
    name?: string;
    /** Days after delivery or receipt at which a body is erased. Null keeps it. */
    retentionDays?: number | null;
    /** Its days begin and end there. Default `Europe/Madrid`. */
    timeZone?: string;
    /** The working days that it allows itself to answer an invoice. Default 5. */
    answerDays?: number;
    /** Besides weekends and Spain's national ones. */
    holidays?: string[];
    /** The worklist asks for no answer, payment or collection of invoices from before this day. */
    worklistFrom?: string | null;
  };
  ChangePasswordBody: { password: string; newPassword: string };
  ChangePeerBody: {
    /** Default `zcatp2p`. Each needs its address: `deviceId`, `email` or `as2`. */
    channel?: 'zcatp2p' | 'email' | 'as2';
    deviceId?: string;
    as2?: {
      /** Printable ASCII. Case counts. */
      id?: string;
      url?: string;
      /** PEM, or DER or .p7b in base64. Null puts `nextCertificate` in its place. */
      certificate?: string | null;
      /** For a rollover. Either may sign. It encrypts once `certificate` has expired, or if the partner cannot decrypt with that. */
      nextCertificate?: string | null;
      /** Never shown again, and cleared when the host changes. */
      password?: string | null;
      /** Default true. */
      sign?: boolean;
      /** Default true. */
      encrypt?: boolean;
      /** Default `none`. Partners expect `before-signing`. */
      compression?: 'none' | 'before-signing' | 'after-signing';
      /** Default `sha256`. */
      digest?: 'sha1' | 'sha256' | 'sha384' | 'sha512';
      /** Default `aes-256-cbc`. */
      cipher?: 'aes-128-cbc' | 'aes-192-cbc' | 'aes-256-cbc' | 'des-ede3-cbc';
      /** Default true. Some IBM Sterling partners take none. */
      signedAttributes?: boolean;
      /** Default `binary`. `base64` is for a partner that changes line ends. */
      transferEncoding?: 'binary' | 'base64';
      /** Default `sync`. */
      mdn?: 'sync' | 'async';
      /** Default true. With false, an unsigned MDN delivers a document, with the proof `unsigned_mdn`. */
      signedMdn?: boolean;
      /** A message is sent again if its asynchronous MDN takes longer. Default 1800. */
      mdnWaitSeconds?: number;
      /** Default false. With true, an MDN with no MIC delivers a document, with the proof `unsigned_mdn`. */
      allowMissingMic?: boolean;
      /** Take unsigned messages, whose sender nothing proves. Default false. */
      allowUnsigned?: boolean;
      /** Take unencrypted messages. Default false. */
      allowUnencrypted?: boolean;
      /** Take signatures with SHA-1. Default false. */
      allowSha1?: boolean;
      /** Take messages encrypted with 3DES. Default false. */
      allow3Des?: boolean;
      /** For HTTP basic authentication at its URL. */
      username?: string | null;
    };
    /** On any channel, mail from it needs no approval. */
    email?: string | null;
    /** Of the mails that it is sent. */
    language?: 'en' | 'es' | null;
    name?: string | null;
    taxId?: string | null;
    /** Such as `tcp://host:22000`. Default `["dynamic"]`. */
    addresses?: string[];
    /** Stops both directions. Documents wait, and fail if their time to live ends meanwhile. */
    paused?: boolean;
    /** CIDRs that the peer may call from and be dialled at. Empty allows all. */
    allowedNetworks?: string[];
    /** Compress what is sent. Default true. */
    compression?: boolean;
    /** 32 bytes in base64, the same on both sides. Never shown again. */
    sharedKey?: string | null;
    sendBytesPerSecond?: number | null;
    receiveBytesPerSecond?: number | null;
    /** Take over the peers that it introduces, and ask it for parties. */
    introducer?: boolean;
    /** Keep the peers that it has introduced when it withdraws them. */
    skipIntroductionRemovals?: boolean;
    /** As its introducer. `listed`: it may ask this company for parties, and is named to those who ask. `introduced`: it also gets the other introduced peers, and they get it. It is named only as far as its `declaredVisibility` allows. */
    vouching?: 'none' | 'listed' | 'introduced';
    /** How far it may make this company known: not at all, to its members who ask, or to all whom it introduces. */
    visibility?: 'none' | 'listed' | 'introduced';
    /** Adopts an introduced peer: no withdrawal removes it. */
    introducedBy?: null;
  };
  ChangeSignInSettingsBody: { requiresTwoStep: boolean };
  ChangeTenantBody: {
    name?: string;
    /** Days after delivery or receipt at which a body is erased. Null keeps it. */
    retentionDays?: number | null;
    /** Its days begin and end there. Default `Europe/Madrid`. */
    timeZone?: string;
    /** The working days that it allows itself to answer an invoice. Default 5. */
    answerDays?: number;
    /** Besides weekends and Spain's national ones. */
    holidays?: string[];
    /** The worklist asks for no answer, payment or collection of invoices from before this day. */
    worklistFrom?: string | null;
    /** Refuses its requests and stops its sessions. Nothing is deleted. */
    suspended?: boolean;
    /** For each gateway process. */
    requestsPerSecond?: number | null;
    /** Queued documents. */
    maxBacklog?: number | null;
    /** The sizes of the documents whose content is kept. */
    maxStorageBytes?: number | null;
    /** Null means `VALIJA_MAX_MAILS_PER_HOUR`. */
    maxMailsPerHour?: number | null;
  };
  ChangeUserBody: {
    /** A viewer reads. A member also sends and manages, which includes shortening retention and lifting legal holds. An owner also manages users and moves companies. */
    role?: 'owner' | 'member' | 'viewer';
    name?: string | null;
    /** Null for every company. */
    companyIds?: string[] | null;
  };
  ChangeWebhookBody: {
    url?: string;
    enabled?: boolean;
    /** None means all, future ones too. */
    events?:
      | (
          | 'document.received'
          | 'document.delivered'
          | 'document.failed'
          | 'document.resend_failed'
          | 'document.read'
          | 'document.filed'
          | 'document.changed'
          | 'invoice.status_changed'
          | 'mail.waiting'
          | 'peer.diverged'
          | 'peer.paired'
          | 'peer.pending'
          | 'peer.reconciled'
          | 'peer.unpaired'
          | 'peer.unreachable'
          | 'retention.delayed'
          | 'webhook.disabled'
          | 'webhook.test'
        )[]
      | null;
    /** Only this company's events. */
    companyId?: string | null;
    /** Only documents of these types, such as `image/*`. */
    contentTypes?: string[] | null;
    /** One call at a time, and none past one that waits for its retry. */
    ordered?: boolean;
    /** Sent with every call. The values are never shown again. */
    headers?: { [key: string]: string } | null;
  };
  ChangeWorklistMailBody: {
    /** `daily` is on working days, and `weekly` on the week's first. */
    frequency?: 'never' | 'daily' | 'weekly';
    /** Of the mail. */
    language?: 'en' | 'es';
  };
  CloseQuarterBody: { year: number; quarter: number; fingerprint?: string };
  Company: {
    id: string;
    name: string;
    taxId: string | null;
    /** Where replies to its mails go. */
    email: string | null;
    /** In a mailbox of the whole firm, mail that is written to one of these is this company's. */
    mailAliases: string[];
    /** What it takes, for those who ask an introducer that lists it. Other types are not refused. */
    contentTypes: string[];
    /** Give this to partners. */
    deviceId: string;
    /** A port of its own, for plain peers. The operator sets it. */
    port: number | null;
    createdAt: string;
    retiredAt: string | null;
  };
  CompanyAddresses: {
    /** To give to a partner: advertised ones, a public or mapped port, and its relay. Empty if none is known. */
    addresses: string[];
    /** At which workers listen for it. */
    ports: number[];
    /** Whether it is announced on the local network, and at a discovery server. */
    discovery: { local: boolean; global: boolean };
  };
  CompanyPage: {
    data: Schemas['Company'][];
    nextCursor: string | null;
    /** How many companies match, on all pages. */
    total: number;
  };
  CompanyPresence: {
    id: string;
    deviceId: string;
    port: number | null;
    /** The worker that announces it and holds its relay join. */
    workerId: string | null;
    /** As announced. A server puts what it sees for `0.0.0.0`. */
    addresses: string[];
    relay: { address: string | null; joinedAt: string | null; error: string | null } | null;
    announcements: { server: string; at: string; error: string | null; nextAt: string }[];
  };
  ConfirmSellerBody: {
    /** Also confirms the seller's tax id as that of the peer that sent it, if the peer has none or claims it. */
    recordTaxId?: boolean;
  };
  ConnectProviderBody: {
    /** For a directory. */
    username?: string;
    /** For a directory. */
    password?: string;
    /** For OpenID Connect: as it was given at the start. */
    flow?: string;
    /** For OpenID Connect: the query that the browser came back with. */
    answer?: string;
  };
  ConnectionTest: {
    peerId: string;
    companyId: string;
    deviceId: string;
    /** Whether a session is open, so that documents flow unless sending is paused. Some steps may have failed all the same. */
    ok: boolean;
    steps: {
      step: string;
      outcome: 'ok' | 'failed' | 'skipped';
      detail: string;
      advice: string | null;
      kind:
        | 'worker'
        | 'peer'
        | 'lookup'
        | 'dial'
        | 'session'
        | 'identity'
        | 'certificate'
        | 'dns'
        | 'guard'
        | 'tls'
        | 'http'
        | 'message';
      /** The discovery server, the address, or the session's transport. */
      target: string | null;
      /** Of a failure, or of an address that may not be dialled: the `lastError.code` that a waiting document would show. */
      code: string | null;
    }[];
  };
  CountDocumentsAnswer: {
    count: number;
    /** Counting stopped at 100000, and more documents match. */
    more: boolean;
  };
  CreateApiKeyBody: {
    name: string;
    /** None implies another. Default: all of its maker's. */
    scopes?: ('read' | 'send' | 'manage')[];
    /** Limits the key to this company. */
    companyId?: string | null;
    expiresAt?: string | null;
  };
  CreateAs2CertificateBody: {
    /** PEM with the key and the certificate, or PKCS#12 in base64. Without it, one is made. */
    file?: string;
    /** The file's. */
    password?: string;
    /** Default 2048. */
    keyBits?: 2048 | 3072 | 4096;
    /** Default five years. */
    validDays?: number;
  };
  CreateCompanyBody: {
    name: string;
    taxId?: string | null;
    /** Where replies to its mails go. */
    email?: string | null;
    /** In a mailbox of the whole firm, mail that is written to one of these is this company's. */
    mailAliases?: string[];
    /** What it takes, for those who ask an introducer that lists it. Other types are not refused. */
    contentTypes?: string[];
  };
  CreateGuestLinkBody: {
    name?: string;
    /** How long it works. Default 90. */
    days?: number;
  };
  CreateInvitationBody: {
    /** Whom it is for. The partner does not see it. */
    name?: string;
    /** Default 7. */
    days?: number;
    /** Only a company that declares it can use the code, and its tax id then counts as confirmed. */
    expectedTaxId?: string;
    /** A mail peer of this company that the partner takes the place of. It keeps its id and its history. */
    replacesPeerId?: string;
    /** As its introducer. `listed`: it may ask this company for parties, and is named to those who ask. `introduced`: it also gets the other introduced peers, and they get it. It is named only as far as its `declaredVisibility` allows. */
    vouching?: 'none' | 'listed' | 'introduced';
    /** In place of those that the gateway knows. `["dynamic"]` makes a code with none. */
    addresses?: string[];
  };
  CreateMailboxBody: {
    /** Null for a mailbox of the whole firm, whose mail is sorted. */
    companyId?: string | null;
    address: string;
    /** Required at first, as are `port` and `security`. */
    host?: string;
    port?: number;
    /** `none` is only for a server on the gateway's own machine. */
    security?: 'tls' | 'starttls' | 'none';
    /** By default `oauth` with a `tokenUrl`, and `password` with a `password`. */
    login?: 'password' | 'oauth' | 'none';
    /** For a password and for OAuth. */
    username?: string | null;
    /** Never shown. Give the secrets again whenever another of these fields changes. */
    password?: string | null;
    /** For OAuth: where tokens are renewed. */
    tokenUrl?: string | null;
    /** For OAuth. */
    clientId?: string | null;
    /** For OAuth. */
    scope?: string | null;
    /** For OAuth. Never shown. */
    clientSecret?: string | null;
    /** For OAuth. Never shown. Without it, the client's own credentials are used. */
    refreshToken?: string | null;
    /** Default `INBOX`. */
    folder?: string;
    /** The name under which the mailbox's own server reports DMARC results. Without it, no sender is proved. */
    authservId?: string | null;
    /** Mail that arrived before this is not taken in. Default: now. */
    since?: string;
    paused?: boolean;
  };
  CreateOwnerResetLinkAnswer: {
    /** Works once. */
    url: string;
    expiresAt: string;
    /** The e-mail addresses among which its holder chooses. */
    owners: string[];
  };
  CreatePeerBody: {
    /** Default `zcatp2p`. Each needs its address: `deviceId`, `email` or `as2`. */
    channel?: 'zcatp2p' | 'email' | 'as2';
    deviceId?: string;
    as2?: {
      /** Printable ASCII. Case counts. */
      id?: string;
      url?: string;
      /** PEM, or DER or .p7b in base64. Null puts `nextCertificate` in its place. */
      certificate?: string | null;
      /** For a rollover. Either may sign. It encrypts once `certificate` has expired, or if the partner cannot decrypt with that. */
      nextCertificate?: string | null;
      /** Never shown again, and cleared when the host changes. */
      password?: string | null;
      /** Default true. */
      sign?: boolean;
      /** Default true. */
      encrypt?: boolean;
      /** Default `none`. Partners expect `before-signing`. */
      compression?: 'none' | 'before-signing' | 'after-signing';
      /** Default `sha256`. */
      digest?: 'sha1' | 'sha256' | 'sha384' | 'sha512';
      /** Default `aes-256-cbc`. */
      cipher?: 'aes-128-cbc' | 'aes-192-cbc' | 'aes-256-cbc' | 'des-ede3-cbc';
      /** Default true. Some IBM Sterling partners take none. */
      signedAttributes?: boolean;
      /** Default `binary`. `base64` is for a partner that changes line ends. */
      transferEncoding?: 'binary' | 'base64';
      /** Default `sync`. */
      mdn?: 'sync' | 'async';
      /** Default true. With false, an unsigned MDN delivers a document, with the proof `unsigned_mdn`. */
      signedMdn?: boolean;
      /** A message is sent again if its asynchronous MDN takes longer. Default 1800. */
      mdnWaitSeconds?: number;
      /** Default false. With true, an MDN with no MIC delivers a document, with the proof `unsigned_mdn`. */
      allowMissingMic?: boolean;
      /** Take unsigned messages, whose sender nothing proves. Default false. */
      allowUnsigned?: boolean;
      /** Take unencrypted messages. Default false. */
      allowUnencrypted?: boolean;
      /** Take signatures with SHA-1. Default false. */
      allowSha1?: boolean;
      /** Take messages encrypted with 3DES. Default false. */
      allow3Des?: boolean;
      /** For HTTP basic authentication at its URL. */
      username?: string | null;
    };
    /** On any channel, mail from it needs no approval. */
    email?: string | null;
    /** Of the mails that it is sent. */
    language?: 'en' | 'es' | null;
    name?: string | null;
    taxId?: string | null;
    /** Such as `tcp://host:22000`. Default `["dynamic"]`. */
    addresses?: string[];
    /** Stops both directions. Documents wait, and fail if their time to live ends meanwhile. */
    paused?: boolean;
    /** CIDRs that the peer may call from and be dialled at. Empty allows all. */
    allowedNetworks?: string[];
    /** Compress what is sent. Default true. */
    compression?: boolean;
    /** 32 bytes in base64, the same on both sides. Never shown again. */
    sharedKey?: string | null;
    sendBytesPerSecond?: number | null;
    receiveBytesPerSecond?: number | null;
    /** Take over the peers that it introduces, and ask it for parties. */
    introducer?: boolean;
    /** Keep the peers that it has introduced when it withdraws them. */
    skipIntroductionRemovals?: boolean;
    /** As its introducer. `listed`: it may ask this company for parties, and is named to those who ask. `introduced`: it also gets the other introduced peers, and they get it. It is named only as far as its `declaredVisibility` allows. */
    vouching?: 'none' | 'listed' | 'introduced';
    /** How far it may make this company known: not at all, to its members who ask, or to all whom it introduces. */
    visibility?: 'none' | 'listed' | 'introduced';
  };
  CreateTenantApiKeyBody: { name: string };
  CreateTenantBody: { name: string };
  CreateUploadLinkBody: {
    name: string;
    /** Who uploads. Only the firm's `client`, which is the company, can send sales. */
    audience?: 'supplier' | 'client';
    /** How long it works. Default 90. */
    days?: number;
  };
  CreateWebhookBody: {
    url: string;
    /** None means all, future ones too. */
    events?:
      | (
          | 'document.received'
          | 'document.delivered'
          | 'document.failed'
          | 'document.resend_failed'
          | 'document.read'
          | 'document.filed'
          | 'document.changed'
          | 'invoice.status_changed'
          | 'mail.waiting'
          | 'peer.diverged'
          | 'peer.paired'
          | 'peer.pending'
          | 'peer.reconciled'
          | 'peer.unpaired'
          | 'peer.unreachable'
          | 'retention.delayed'
          | 'webhook.disabled'
          | 'webhook.test'
        )[]
      | null;
    /** Only this company's events. */
    companyId?: string | null;
    /** Only documents of these types, such as `image/*`. */
    contentTypes?: string[] | null;
    /** One call at a time, and none past one that waits for its retry. */
    ordered?: boolean;
    /** Sent with every call. The values are never shown again. */
    headers?: { [key: string]: string } | null;
  };
  DecideOnMailSenderBody: { address: string; decision: 'approved' | 'blocked' };
  DecideOnPendingPeersAnswer: { data: Schemas['PendingPeerOutcome'][] };
  DecideOnPendingPeersBody: { ids: string[]; decision: 'accept' | 'ignore' };
  Deployment: {
    version: string;
    /** A restore sets it. Documents are accepted and wait, and no peer is dialled. Their time to live keeps running. */
    sendingPaused: boolean;
    backlog: {
      documents: number;
      unread: number;
      webhookCalls: number;
      oldestQueuedAt: string | null;
      /** When the first queued document's time to live ends. */
      firstExpiresAt: string | null;
      /** Documents whose time to live is over. They fail as soon as sending is not paused. */
      overdue: number;
    };
    jobs: {
      backend: 'redis' | 'postgres';
      /** Why BullMQ fails, in the process that answers or in any worker. */
      trouble: { cause: string; remedy: string } | null;
    };
    /** Time that the clock skipped. Until `until`, it makes nothing expire and erases nothing. */
    clockHold: { skippedSeconds: number; until: string } | null;
    backups: Schemas['Backups'];
    failingMailboxes: Schemas['FailingMailboxes'];
    /** AS2 certificates that have expired, or will within 30 days, by their owner. */
    expiringCertificates: { company: number; peer: number };
    /** Those that an alarm has stopped, and those with differences that nobody has dismissed. */
    ledgersNeedingAttention: {
      stopped: number;
      differs: number;
      /** The first 20. */
      data: { tenantId: string; companyId: string; peerId: string; state: 'stopped' | 'differs' }[];
    };
    workers: { id: string; host: string | null; startedAt: string; sessions: number; lanes: number }[];
  };
  DisabledWebhook: { id: string; companyId: string | null; url: string; reason: string };
  DiscardMailBody: {
    /** The company for which the files wait, or null for the tray. */
    companyId: string | null;
    /** Only these files. Default: all. */
    fileIds?: string[];
    /** Discards all that waits there from this address. */
    allFromSender?: boolean;
    /** Likewise, and blocks the address for the company. */
    block?: boolean;
  };
  Document: {
    id: string;
    direction: 'outbound' | 'inbound';
    status: 'queued' | 'delivered' | 'failed' | 'cancelled' | 'filed' | 'received';
    companyId: string;
    channel: 'zcatp2p' | 'email' | 'as2' | 'upload';
    /** What shows that it was delivered or, if it came here, who it is from. Null while it is not delivered. */
    proof:
      | 'receipt'
      | 'ack'
      | 'mdn'
      | 'unsigned_mdn'
      | 'mail_server'
      | 'certificate'
      | 'signature'
      | 'dmarc'
      | 'uploader'
      | 'none'
      | null;
    /** Empty if it came from no peer. */
    peerId: string;
    /** Empty on any channel but zcatp2p. */
    peerDeviceId: string;
    /** The e-mail address or AS2 id that it went to or came from. */
    peerAddress: string | null;
    /** The mail that it came with. */
    mailId: string | null;
    peerName: string | null;
    contentType: string;
    filename: string | null;
    size: number;
    sha256: string;
    createdAt: string;
    deliveredAt: string | null;
    expiresAt: string | null;
    lastError: Schemas['Fault'] | null;
    /** How far a queued document of more than 1 MiB has got over zcatp2p. */
    progress: {
      bytes: number;
      /** The peer has stored these bytes, and goes on from them. Otherwise they were only written. */
      resumes: boolean;
      /** How often it was started again without getting further. */
      interruptions: number;
    } | null;
    /** The id that it had before a restore, if its POST was repeated. Both ids name it. */
    firstId: string | null;
    /** This gateway had lost it, or a payment of it that a later status hides, and got that back from its peer. Or its mail came before a restore, and was taken in after it. It may have been booked or paid. */
    recovered: boolean;
    /** When a user said that they had looked at a recovered document. */
    reviewedAt: string | null;
    dismissedAt: string | null;
    /** Its latest resend. If that fails, the document is `delivered` again. */
    resend: { status: 'queued' | 'delivered' | 'failed'; requestedAt: string; error: Schemas['Fault'] | null } | null;
    /** Who sent or uploaded it. Null for one that came from a partner, or that release 0.1.0 sent. */
    sentBy: Schemas['Author'] | null;
    /** Inbound: the document's id at the sending gateway. */
    senderDocumentId: string | null;
    /** From a plain peer: its earlier document with the same bytes. */
    duplicateOf: string | null;
    /** The id here of the document that it answers. */
    replyTo: string | null;
    /** Your program's own: given when it sent the document, or booked it. */
    reference: string | null;
    bookedAt: string | null;
    /** It was exchanged with a test partner, and counts in no sum or book. */
    test: boolean;
    /** Null until the content has been read. */
    invoices: Schemas['InvoiceSummary'][] | null;
    /** Only in a list that is filtered by issue date, total, party or invoice status: the indexes that match. */
    matchingInvoices?: number[];
    noInvoiceReason: Schemas['NoInvoiceReason'] | null;
    legalHold: boolean;
    contentErasedAt: string | null;
  };
  DocumentAttempt: {
    at: string;
    outcome: 'retrying' | 'delivered' | 'failed' | 'cancelled' | 'requeued' | 'resend_failed';
    error: Schemas['Fault'] | null;
  };
  DocumentAttemptPage: { data: Schemas['DocumentAttempt'][]; nextCursor: string | null };
  DocumentChangedEvent: { type: 'document.changed'; timestamp: string; data: Schemas['EventDocument'] };
  DocumentCounts: { queued: number; failed: number; sent: number; delivered: number; received: number; filed: number };
  DocumentDeliveredEvent: { type: 'document.delivered'; timestamp: string; data: Schemas['EventDocument'] };
  DocumentFailedEvent: { type: 'document.failed'; timestamp: string; data: Schemas['EventDocument'] };
  DocumentFiledEvent: { type: 'document.filed'; timestamp: string; data: Schemas['EventDocument'] };
  DocumentPage: { data: Schemas['Document'][]; nextCursor: string | null };
  DocumentReadEvent: { type: 'document.read'; timestamp: string; data: Schemas['EventDocument'] };
  DocumentReceipt: {
    /** The id that the sender gave the document. */
    documentId: string;
    senderDeviceId: string;
    receiverDeviceId: string;
    sha256: string;
    size: number;
    storedAt: string;
    algorithm: string;
    /** The signed bytes, in base64. */
    statement: string;
    /** In base64. */
    signature: string;
    /** The receiver's, as PEM. Its SHA-256 is the receiver's Device ID. */
    certificate: string;
  };
  DocumentReceivedEvent: { type: 'document.received'; timestamp: string; data: Schemas['EventDocument'] };
  DocumentResendFailedEvent: { type: 'document.resend_failed'; timestamp: string; data: Schemas['EventDocument'] };
  DocumentTimeline: {
    entries: Schemas['TimelineEntry'][];
    /** Of a document that is sent by mail: its latest try. Absent before the first, and after a bounce. */
    mail?: Schemas['SentMail'];
    /** Its AS2 message. Absent on other channels, and before the first attempt. */
    as2?: Schemas['As2Exchange'];
    nextAttemptAt: string | null;
    /** When retention will erase its content, as things stand. */
    contentErasesAt: string | null;
    /** Null if its peer has been deleted or its company retired. A peer that was added again has a new id. */
    currentPeer: { id: string; channel: 'zcatp2p' | 'email' | 'as2'; taxId: string | null } | null;
  };
  Event: {
    /** Also the `webhook-id` of its calls. */
    id: string;
    type:
      | 'document.received'
      | 'document.delivered'
      | 'document.failed'
      | 'document.resend_failed'
      | 'document.read'
      | 'document.filed'
      | 'document.changed'
      | 'invoice.status_changed'
      | 'mail.waiting'
      | 'peer.diverged'
      | 'peer.paired'
      | 'peer.pending'
      | 'peer.reconciled'
      | 'peer.unpaired'
      | 'peer.unreachable'
      | 'retention.delayed'
      | 'webhook.disabled'
      | 'webhook.test';
    timestamp: string;
    /** For `document.…`, the document and its `contentUrl`. */
    data: { [key: string]: unknown };
  };
  EventDocument: {
    id: string;
    direction: 'outbound' | 'inbound';
    status: 'queued' | 'delivered' | 'failed' | 'cancelled' | 'filed' | 'received';
    companyId: string;
    channel: 'zcatp2p' | 'email' | 'as2' | 'upload';
    /** What shows that it was delivered or, if it came here, who it is from. Null while it is not delivered. */
    proof:
      | 'receipt'
      | 'ack'
      | 'mdn'
      | 'unsigned_mdn'
      | 'mail_server'
      | 'certificate'
      | 'signature'
      | 'dmarc'
      | 'uploader'
      | 'none'
      | null;
    /** Empty if it came from no peer. */
    peerId: string;
    /** Empty on any channel but zcatp2p. */
    peerDeviceId: string;
    /** The e-mail address or AS2 id that it went to or came from. */
    peerAddress: string | null;
    /** The mail that it came with. */
    mailId: string | null;
    peerName: string | null;
    contentType: string;
    filename: string | null;
    size: number;
    sha256: string;
    createdAt: string;
    deliveredAt: string | null;
    expiresAt: string | null;
    lastError: Schemas['Fault'] | null;
    /** How far a queued document of more than 1 MiB has got over zcatp2p. */
    progress: {
      bytes: number;
      /** The peer has stored these bytes, and goes on from them. Otherwise they were only written. */
      resumes: boolean;
      /** How often it was started again without getting further. */
      interruptions: number;
    } | null;
    /** The id that it had before a restore, if its POST was repeated. Both ids name it. */
    firstId: string | null;
    /** This gateway had lost it, or a payment of it that a later status hides, and got that back from its peer. Or its mail came before a restore, and was taken in after it. It may have been booked or paid. */
    recovered: boolean;
    /** When a user said that they had looked at a recovered document. */
    reviewedAt: string | null;
    dismissedAt: string | null;
    /** Its latest resend. If that fails, the document is `delivered` again. */
    resend: { status: 'queued' | 'delivered' | 'failed'; requestedAt: string; error: Schemas['Fault'] | null } | null;
    /** Who sent or uploaded it. Null for one that came from a partner, or that release 0.1.0 sent. */
    sentBy: Schemas['Author'] | null;
    /** Inbound: the document's id at the sending gateway. */
    senderDocumentId: string | null;
    /** From a plain peer: its earlier document with the same bytes. */
    duplicateOf: string | null;
    /** The id here of the document that it answers. */
    replyTo: string | null;
    /** Your program's own: given when it sent the document, or booked it. */
    reference: string | null;
    bookedAt: string | null;
    /** It was exchanged with a test partner, and counts in no sum or book. */
    test: boolean;
    /** Null until the content has been read. */
    invoices: Schemas['InvoiceSummary'][] | null;
    /** Only in a list that is filtered by issue date, total, party or invoice status: the indexes that match. */
    matchingInvoices?: number[];
    noInvoiceReason: Schemas['NoInvoiceReason'] | null;
    legalHold: boolean;
    contentErasedAt: string | null;
    /** Needs an API key. */
    contentUrl: string;
    /** In a call of `document.received`, for up to 262144 bytes. */
    contentBase64?: string;
  };
  EventPage: { data: Schemas['Event'][]; nextCursor: string };
  ExportCompanyAnswer: {
    format: 'valija-identity-1';
    deviceId: string;
    scrypt: { N: number; r: number; p: number; salt: string };
    sealed: string;
    /** What the company had here that is not in the file. Left out if all are 0. */
    staysBehind?: {
      mailAliases: number;
      mailboxes: number;
      mailServers: number;
      /** Those that had neither expired nor been revoked. */
      guestLinks: number;
      /** Its open ones, and accepted ones whose inviters had not answered. */
      invitations: number;
      /** Mailed files that waited for approval. They go to the firm's tray. */
      waitingAttachments: number;
    };
  };
  ExportCompanyBody: { passphrase: string };
  FailingMailboxes: {
    count: number;
    /** The first 20. */
    data: {
      id: string;
      tenantId: string;
      companyId: string | null;
      address: string;
      /** `code` is the step that fails (`dns`, `guard`, `connect`, `tls`, `oauth`, `login`, `folder`), `mailbox_full`, or a code of this API such as `storage_quota`. */
      lastError: Schemas['Fault'];
    }[];
  };
  Fault: { code: string; message: string };
  FetchMailAgainBody: {
    /** Only these files. Default: all. */
    fileIds?: string[];
  };
  ForgetMissedEventsAnswer: { forgotten: number };
  FoundParties: {
    data: {
      deviceId: string;
      name: string | null;
      taxId: string | null;
      addresses: string[];
      /** Set if it is one of your own companies. */
      companyId: string | null;
      /** The introducers that named it. */
      through: {
        peerId: string;
        name: string | null;
        /** No user of that introducer has confirmed the tax id. */
        taxIdClaimed: boolean;
      }[];
      /** Set if it is a peer already. */
      peerId: string | null;
      ignored: boolean;
    }[];
    /** Several Device IDs answer to the tax id. At most one of them can be right. */
    hasRivals: boolean;
    /** A source had more than 50. */
    hasMore: boolean;
    introducers: {
      peerId: string;
      name: string | null;
      /** `not_a_member`: it does not vouch for this company. `unsupported`: it has no resolver. */
      outcome: 'answered' | 'not_a_member' | 'unsupported' | 'no_answer' | 'offline';
    }[];
  };
  GetSignInOptionsAnswer: { mailsPasswordLinks: boolean; provider: Schemas['OfferedProvider'] | null };
  GuestLink: {
    id: string;
    companyId: string;
    /** Null for an upload link. */
    documentId: string | null;
    audience: 'supplier' | 'client' | null;
    /** Whom it is for. The guest does not see it. */
    name: string | null;
    /** `closed`: its company is retired, or its document is cancelled, discarded or no sale. */
    state: 'active' | 'expired' | 'revoked' | 'closed';
    /** Null if it was made for a mail. */
    createdBy: { type: string; id: string; name: string | null } | null;
    createdAt: string;
    expiresAt: string;
    revokedAt: string | null;
    /** When it last took an answer or a file. Opening it leaves no trace. */
    lastUsedAt: string | null;
    /** Files that the company had already count too. */
    uploadedFiles: number;
    uploadedBytes: number;
  };
  GuestLinkPage: { data: Schemas['GuestLink'][]; nextCursor: string | null };
  Health: { status: string };
  ImportColumns: {
    /** The names of a workbook's sheets. */
    sheets: string[];
    /** The one that was read, from 1. */
    sheet: number | null;
    /** A guess, if no heading is known. 0 for none. */
    headerRow: number;
    columns: {
      number: number;
      heading: string;
      examples: string[];
      /** What an import takes it for unless `columns` says otherwise. */
      meaning: string | null;
      /** What it probably is, by its values too. */
      suggestion: string | null;
    }[];
  };
  ImportCompanyBody: {
    file?: {
      format: 'valija-identity-1';
      deviceId: string;
      scrypt: { N: number; r: number; p: number; salt: string };
      sealed: string;
      /** An import ignores it. */
      staysBehind?: { [key: string]: unknown };
    };
    passphrase?: string;
    certificate?: string;
    privateKey?: string;
    name?: string;
    taxId?: string | null;
  };
  ImportReport: {
    dryRun: boolean;
    counts: {
      new: number;
      exists: number;
      error: number;
      /** Only with `update`. */
      updated?: number;
    };
    /** What the file was read as. */
    encoding: string;
    /** The names of a workbook's sheets. */
    sheets: string[];
    /** The one that was read, from 1. */
    sheet: number | null;
    ignoredColumns: string[];
    rows: Schemas['ImportRow'][];
  };
  ImportRow: {
    /** As numbered in the spreadsheet. */
    row: number;
    outcome: 'new' | 'exists' | 'error' | 'updated';
    id: string | null;
    name?: string;
    taxId?: string;
    deviceId?: string;
    addresses?: string;
    email?: string;
    language?: string;
    as2Id?: string;
    company?: string;
    /** Of the company that the peer is for. */
    companyName?: string;
    /** An earlier row that means the same company or peer. */
    sameAsRow: number | null;
    /** How the row differs from what is stored. Only the outcome `updated` stores them. */
    changes: { field: 'name' | 'taxId' | 'addresses' | 'email' | 'language'; from: string | null; to: string }[];
    warnings: {
      code:
        | 'invalid_tax_id'
        | 'duplicate_tax_id'
        | 'duplicate_name'
        | 'repeated_row'
        | 'invalid_email'
        | 'unknown_language';
      message: string;
      otherName?: string;
    }[];
    error: { code: string; field: string | null; message: string; reason?: string } | null;
  };
  Invitation: {
    id: string;
    companyId: string;
    name: string | null;
    state: 'open' | 'used' | 'revoked' | 'expired';
    expectedTaxId: string | null;
    replacesPeerId: string | null;
    /** As its introducer. `listed`: it may ask this company for parties, and is named to those who ask. `introduced`: it also gets the other introduced peers, and they get it. It is named only as far as its `declaredVisibility` allows. */
    vouching: 'none' | 'listed' | 'introduced';
    createdAt: string;
    expiresAt: string;
    revokedAt: string | null;
    usedAt: string | null;
    /** A Device ID. */
    usedBy: string | null;
    /** The peer that it made, which may have been deleted since. */
    peerId: string | null;
    /** By companies with another tax id. 5 revoke it. */
    wrongTries: number;
    /** That of the last such company. */
    wrongTaxId: string | null;
  };
  InvitationPage: { data: Schemas['Invitation'][]; nextCursor: string | null };
  InvitationPreview: {
    deviceId: string;
    /** Like the tax id, it is what the inviter says, and proves nothing. */
    name: string | null;
    taxId: string | null;
    addresses: string[];
    expiresAt: string;
    expired: boolean;
    /** Set if that Device ID is a peer already. */
    peer: Schemas['PeerReference'] | null;
    /** The peer that gets the invoices for that tax id now. */
    taxIdHolder: Schemas['PeerReference'] | null;
  };
  InviteUserBody: {
    email: string;
    /** A viewer reads. A member also sends and manages, which includes shortening retention and lifting legal holds. An owner also manages users and moves companies. */
    role: 'owner' | 'member' | 'viewer';
    name?: string | null;
    /** Null for every company. */
    companyIds?: string[] | null;
    /** Of the mail. Default: `en`. */
    language?: 'en' | 'es';
    /** False only makes the link. Default: true. */
    sendMail?: boolean;
  };
  InvitedUser: {
    id: string;
    email: string;
    name: string | null;
    role: string;
    /** Null for every company. */
    companyIds: string[] | null;
    /** True until the invitation has been used. */
    invited: boolean;
    /** Null once the invitation has been used, or has expired. */
    invitationExpiresAt: string | null;
    /** `password`, `oidc` or `ldap`. Null while invited. */
    signsInWith: string | null;
    twoStep: boolean;
    /** When the provider last vouched for its user. */
    confirmedAt: string | null;
    /** Why a provider's user has no access: `not_confirmed` or `no_group`. */
    accessEnded: string | null;
    createdAt: string;
    link: Schemas['MailedLink'];
  };
  Invoice: {
    format: 'facturae' | 'verifactu' | 'ubl' | 'cii' | 'ticketbai' | 'fatturapa' | 'edifact' | 'typed';
    kind: 'invoice' | 'credit_note' | 'cancellation';
    /** A proforma or a copy asks for no payment of its own, and belongs in no sum. */
    mark: 'proforma' | 'copy' | null;
    number: string | null;
    series: string | null;
    issueDate: string | null;
    dueDate: string | null;
    currency: string | null;
    /** A decimal, with the digits and the sign that the invoice has. */
    total: string | null;
    /** A decimal, with the digits and the sign that the invoice has. */
    amountPayable: string | null;
    /** A decimal, signed so that a credit note subtracts. */
    net: string | null;
    /** A decimal, signed so that a credit note subtracts. */
    tax: string | null;
    /** A decimal, signed so that a credit note subtracts. */
    withheld: string | null;
    /** A decimal, signed so that a credit note subtracts. */
    gross: string | null;
    sellerName: string | null;
    sellerTaxId: string | null;
    buyerName: string | null;
    buyerTaxId: string | null;
    /** What its recipient has said of it. */
    status: 'pending' | 'accepted' | 'rejected' | 'paid';
    statusReason: string | null;
    paidOn: string | null;
    /** As its recipient lists them. One that was just marked as paid may have none. */
    payments: Schemas['Payment'][];
    /** The day of the acceptance, rejection or payment itself. */
    effectiveOn: string | null;
    /** The last day for a status message from here to be delivered. */
    reportBy: string | null;
    /** It was delivered after that day, or is still undelivered after it. */
    reportedLate: boolean;
    /** The document that carries its present status between the two companies. */
    statusMessage: Schemas['StatusMessage'] | null;
    /** `not_reported` was recorded here, and the other company has not been told. Null while it is pending. */
    statusSource: 'message' | 'not_reported' | 'guest_link' | null;
    /** The document with the record that cancels it. */
    cancelledBy: string | null;
    warnings: Schemas['InvoiceWarning'][];
    /** Those of its accounts that only a user has vouched for. */
    confirmedAccounts: string[];
    typeCode: string | null;
    isSimplified: boolean;
    isSelfBilled: boolean;
    isAmendment: boolean;
    seller: Schemas['InvoiceParty'];
    buyer: Schemas['InvoiceParty'];
    payee: Schemas['InvoiceParty'] | null;
    sellerCountry: string | null;
    buyerCountry: string | null;
    deliveryDate: string | null;
    deliveryAddress: Schemas['PostalAddress'] | null;
    period: Schemas['InvoicePeriod'] | null;
    lines: Schemas['InvoiceLine'][];
    adjustments: Schemas['InvoiceAdjustment'][];
    taxes: Schemas['InvoiceTax'][];
    withholdings: {
      /** A decimal. */
      rate: string | null;
      /** A decimal. */
      base: string | null;
      /** A decimal. */
      amount: string | null;
    }[];
    totals: Schemas['InvoiceTotals'];
    /** A decimal. */
    payable: string | null;
    paymentMethod: 'transfer' | 'direct_debit' | 'card' | 'cash' | 'cheque' | 'other' | null;
    paymentTerms: string | null;
    accounts: string[];
    instalments: {
      dueDate: string | null;
      /** A decimal. */
      amount: string | null;
      account: string | null;
    }[];
    corrects: { number: string; series: string | null; issueDate: string | null }[];
    correction: Schemas['InvoiceCorrection'] | null;
    /** The invoices here that it corrects, and those that correct it. */
    related: { originals: Schemas['RelatedInvoice'][]; correctives: Schemas['RelatedInvoice'][] };
    references: Schemas['InvoiceReference'][];
    notes: string[];
    attachments: Schemas['InvoiceAttachment'][];
    signature: 'none' | 'unchecked' | 'intact' | 'broken';
    /** What the certificate of an intact signature says. Trust is not checked. */
    signer: {
      name: string | null;
      organisation: string | null;
      identifier: string | null;
      issuer: string | null;
    } | null;
    mismatches: Schemas['InvoiceMismatch'][];
    missing: ('number' | 'issueDate' | 'total' | 'seller' | 'buyer')[];
  };
  InvoiceActionOutcome: {
    id: string;
    /** `unchanged`: it was so already. `failed` has an `error`. The others say why it was left out. */
    outcome:
      | 'done'
      | 'unchanged'
      | 'has_warning'
      | 'unreviewed'
      | 'rejected'
      | 'left_out'
      | 'not_applicable'
      | 'not_found'
      | 'failed';
    error: Schemas['Fault'] | null;
  };
  InvoiceAdjustment: {
    type: 'discount' | 'charge';
    reason: string | null;
    /** A decimal. */
    rate: string | null;
    /** A decimal. */
    amount: string | null;
  };
  InvoiceAttachment: {
    filename: string;
    /** What the invoice claims. */
    mediaType: string;
    description: string | null;
    size: number;
  };
  InvoiceBalance: {
    /** `documentId` and `index`, with a point between. */
    id: string;
    documentId: string;
    index: number;
    companyId: string;
    companyName: string;
    side: 'issued' | 'received';
    channel: 'zcatp2p' | 'email' | 'as2' | 'upload';
    documentStatus: 'queued' | 'delivered' | 'failed' | 'cancelled' | 'filed' | 'received';
    status: 'pending' | 'accepted' | 'rejected' | 'paid';
    /** A bulk action leaves it out, unless that is confirmed. */
    hasWarning: boolean;
    /** Why it is in no sum. */
    leftOut:
      | 'copy'
      | 'proforma'
      | 'annulled'
      | 'cancelled'
      | 'cancellation'
      | 'amendment'
      | 'number_reused'
      | 'unproved'
      | null;
    /** Of a copy: the row that stands for its invoice. */
    countedId: string | null;
    lines: (
      | 'to_answer'
      | 'answer_overdue'
      | 'warned'
      | 'to_pay'
      | 'pay_soon'
      | 'pay_overdue'
      | 'to_collect'
      | 'collect_overdue'
      | 'rejected'
      | 'unanswered'
      | 'undelivered'
      | 'to_report'
      | 'report_overdue'
      | 'reported_late'
      | 'after_closing'
    )[];
    arrivedOn: string;
    /** While it is to be answered: the last of the tenant's `answerDays`. */
    answerBy: string | null;
    /** Of the first instalment that is not settled. */
    dueDate: string | null;
    /** Its quarter in the VAT books. */
    period: Schemas['Quarter'] | null;
    /** It replaces another, so `net`, `tax` and `gross` are its difference. */
    isSubstitute: boolean;
    /** A decimal, signed so that a credit note subtracts. */
    net: string | null;
    /** A decimal, signed so that a credit note subtracts. */
    tax: string | null;
    /** Its total, if it gives no `net` and `tax`. */
    gross: string | null;
    /** A decimal, signed so that a credit note subtracts. */
    payable: string | null;
    /** Taken off by credit notes and substitutes. Of a credit note: what it has taken off. */
    credited: string;
    /** By its recipient's word. */
    paid: string;
    /** By the seller's own record. */
    collected: string;
    /** `payable`, less `credited` and the greater of `paid` and `collected`. */
    outstanding: string | null;
    collections: Schemas['Payment'][];
    invoice: Schemas['InvoiceSummary'];
  };
  InvoiceBalancePage: {
    data: Schemas['InvoiceBalance'][];
    nextCursor: string | null;
    /** This and what follows are of the whole list, and not of the page. */
    count: number;
    sums: {
      /** Null for invoices that name none. */
      currency: string | null;
      count: number;
      /** A decimal, signed so that a credit note subtracts. */
      net: string;
      /** A decimal, signed so that a credit note subtracts. */
      tax: string;
      /** A decimal, signed so that a credit note subtracts. */
      gross: string;
      /** Without rejected invoices. */
      outstanding: string;
      /** How many give no net amount or tax, and so are only in `gross`. */
      incomplete: number;
    }[];
    /** Those that meet the filter, and are in no sum. */
    leftOut: {
      reason:
        | 'copy'
        | 'proforma'
        | 'annulled'
        | 'cancelled'
        | 'cancellation'
        | 'amendment'
        | 'number_reused'
        | 'unproved';
      count: number;
    }[];
    today: string;
    /** Some invoices are still being counted, as after an upgrade or a large import. Ask again. */
    isBehind: boolean;
  };
  InvoiceCorrection: {
    method: 'differences' | 'substitution' | null;
    code: string | null;
    reason: string | null;
    /** A decimal. */
    replacedNet: string | null;
    /** A decimal. */
    replacedTax: string | null;
  };
  InvoiceFacts: {
    format: 'facturae' | 'verifactu' | 'ubl' | 'cii' | 'ticketbai' | 'fatturapa' | 'edifact' | 'typed';
    kind: 'invoice' | 'credit_note' | 'cancellation';
    number: string | null;
    series: string | null;
    issueDate: string | null;
    dueDate: string | null;
    currency: string | null;
    /** A decimal, with the digits and the sign that the invoice has. */
    total: string | null;
    /** A decimal, with the digits and the sign that the invoice has. */
    amountPayable: string | null;
    sellerName: string | null;
    sellerTaxId: string | null;
    buyerName: string | null;
    buyerTaxId: string | null;
    /** A proforma or a copy asks for no payment of its own, and belongs in no sum. */
    mark?: 'proforma' | 'copy' | null;
    /** A decimal, signed so that a credit note subtracts. */
    net?: string | null;
    /** A decimal, signed so that a credit note subtracts. */
    tax?: string | null;
    /** A decimal, signed so that a credit note subtracts. */
    withheld?: string | null;
    /** A decimal, signed so that a credit note subtracts. */
    gross?: string | null;
  };
  InvoiceInBook: {
    period: Schemas['Quarter'] | null;
    /** A closed quarter holds it, so its choices cannot change. */
    isClosed: boolean;
    /** Its own quarter was closed without it. */
    isLate: boolean;
    /** Why it is in no book. */
    omission:
      | 'excluded'
      | 'no_date'
      | 'foreign_currency'
      | 'no_amounts'
      | 'copy'
      | 'proforma'
      | 'annulled'
      | 'cancelled'
      | 'cancellation'
      | 'amendment'
      | 'number_reused'
      | 'unproved'
      | null;
    /** Given when a book with it is first downloaded or closed. */
    receptionNumber: number | null;
    choices: {
      /** Keeps it out of the books. It still counts in lists. */
      isExcluded?: boolean;
      period?: { year: number; quarter: number };
      /** Of a corrective: its amounts replace its original's. */
      isSubstitute?: boolean;
      /** Vouches for a sale or its record that came with no proof of its sender. */
      isGenuine?: boolean;
      /** Euros for one unit of its currency. */
      exchangeRate?: string;
      /** In place of its own rows, and in its currency. */
      taxes?: { base: string; rate: string; amount?: string }[];
      invoiceType?:
        | 'F1'
        | 'F2'
        | 'F3'
        | 'F4'
        | 'F5'
        | 'F6'
        | 'R1'
        | 'R2'
        | 'R3'
        | 'R4'
        | 'R5'
        | 'SF'
        | 'DV'
        | 'AJ'
        | 'LC';
      activity?: {
        code: 'A' | 'B' | 'C' | 'D';
        /** Empty for C and D, which have no types. */
        type: string;
        /** Its group or heading of the IAE, without the point. */
        heading: string;
      };
      /** Of the income or expense, for IRPF. */
      concept?: string;
      /** The `Clave de Operación`. */
      operationKey?: string;
      /** Of a sale's rows without VAT. */
      qualification?: 'S1' | 'S2' | 'N1' | 'N2' | 'E1' | 'E2' | 'E3' | 'E4' | 'E5' | 'E6';
      operationDate?: string;
      receivedOn?: string;
      /** Of the other party's tax id. */
      idType?: '02' | '03' | '04' | '05' | '06';
      /** The other party's. */
      country?: string;
      deductiblePercent?: string;
      deductIn?: { year: number; quarter: number };
      isInvestment?: boolean;
      /** At which the company charges itself the VAT of rows without any. 0 says that it need not. */
      reverseChargeRate?: string;
      billingAgreement?: string;
      property?: { situation: string; reference: string };
    };
    /** Its rows of the book, by field. */
    rows: { [key: string]: string | null }[];
    doubts: (
      | 'no_rates'
      | 'rows_differ'
      | 'other_tax'
      | 'no_currency'
      | 'no_party_tax_id'
      | 'untaxed'
      | 'reverse_charge'
      | 'not_deducted'
      | 'unclear_corrective'
      | 'other_quarter'
      | 'received_later'
      | 'too_long'
    )[];
  };
  InvoiceLine: {
    description: string | null;
    notes: string[];
    itemCode: string | null;
    /** A decimal. */
    quantity: string | null;
    unit: string | null;
    /** A decimal. */
    unitPrice: string | null;
    /** A decimal. */
    baseQuantity: string | null;
    adjustments: Schemas['InvoiceAdjustment'][];
    /** A decimal. */
    net: string | null;
    taxes: {
      type: 'vat' | 'igic' | 'ipsi' | 'surcharge' | 'other';
      /** A decimal. */
      rate: string | null;
    }[];
    period: Schemas['InvoicePeriod'] | null;
  };
  InvoiceMismatch: {
    figure: 'lines' | 'discounts' | 'charges' | 'net' | 'bases' | 'tax_row' | 'tax' | 'withheld' | 'total' | 'payable';
    stated: string;
    computed: string;
    /** A decimal. */
    rate: string | null;
  };
  InvoiceParty: {
    name: string | null;
    taxId: string | null;
    address: Schemas['PostalAddress'] | null;
    email: string | null;
    phone: string | null;
  };
  InvoicePeriod: { from: string | null; to: string | null };
  InvoiceReference: {
    type: 'order' | 'contract' | 'delivery_note' | 'project' | 'buyer' | 'payment' | 'document';
    value: string;
  };
  InvoiceStatusChange: {
    documentId: string;
    index: number;
    companyId: string;
    peerDeviceId: string;
    direction: 'outbound' | 'inbound';
    invoice: Schemas['InvoiceFacts'];
    status: 'pending' | 'accepted' | 'rejected' | 'paid';
    reason: string | null;
    paidOn: string | null;
    at: string;
    /** The document that carries the status. Empty if none does. */
    statusDocumentId: string;
    effectiveOn?: string | null;
    payments?: Schemas['Payment'][];
    source?: 'message' | 'not_reported' | 'guest_link';
    reference?: string | null;
    test?: boolean;
  };
  InvoiceStatusChangedEvent: {
    type: 'invoice.status_changed';
    timestamp: string;
    data: Schemas['InvoiceStatusChange'];
  };
  InvoiceSummary: {
    format: 'facturae' | 'verifactu' | 'ubl' | 'cii' | 'ticketbai' | 'fatturapa' | 'edifact' | 'typed';
    kind: 'invoice' | 'credit_note' | 'cancellation';
    /** A proforma or a copy asks for no payment of its own, and belongs in no sum. */
    mark: 'proforma' | 'copy' | null;
    number: string | null;
    series: string | null;
    issueDate: string | null;
    dueDate: string | null;
    currency: string | null;
    /** A decimal, with the digits and the sign that the invoice has. */
    total: string | null;
    /** A decimal, with the digits and the sign that the invoice has. */
    amountPayable: string | null;
    /** A decimal, signed so that a credit note subtracts. */
    net: string | null;
    /** A decimal, signed so that a credit note subtracts. */
    tax: string | null;
    /** A decimal, signed so that a credit note subtracts. */
    withheld: string | null;
    /** A decimal, signed so that a credit note subtracts. */
    gross: string | null;
    sellerName: string | null;
    sellerTaxId: string | null;
    buyerName: string | null;
    buyerTaxId: string | null;
    /** What its recipient has said of it. */
    status: 'pending' | 'accepted' | 'rejected' | 'paid';
    statusReason: string | null;
    paidOn: string | null;
    /** As its recipient lists them. One that was just marked as paid may have none. */
    payments: Schemas['Payment'][];
    /** The day of the acceptance, rejection or payment itself. */
    effectiveOn: string | null;
    /** The last day for a status message from here to be delivered. */
    reportBy: string | null;
    /** It was delivered after that day, or is still undelivered after it. */
    reportedLate: boolean;
    /** The document that carries its present status between the two companies. */
    statusMessage: Schemas['StatusMessage'] | null;
    /** `not_reported` was recorded here, and the other company has not been told. Null while it is pending. */
    statusSource: 'message' | 'not_reported' | 'guest_link' | null;
    /** The document with the record that cancels it. */
    cancelledBy: string | null;
    warnings: Schemas['InvoiceWarning'][];
    /** Those of its accounts that only a user has vouched for. */
    confirmedAccounts: string[];
  };
  InvoiceTax: {
    type: 'vat' | 'igic' | 'ipsi' | 'surcharge' | 'other';
    /** A decimal. */
    rate: string | null;
    /** A decimal. */
    base: string | null;
    /** A decimal. */
    amount: string | null;
    category: string | null;
    code: string | null;
    regime: string | null;
    exemptionReason: string | null;
  };
  InvoiceTotals: {
    /** A decimal. */
    lines: string | null;
    /** A decimal. */
    discounts: string | null;
    /** A decimal. */
    charges: string | null;
    /** A decimal. */
    prepaid: string | null;
    /** A decimal. */
    rounding: string | null;
    /** A decimal. */
    expenses: string | null;
    /** A decimal. */
    retained: string | null;
    /** A decimal. */
    payable: string | null;
  };
  InvoiceWarning: {
    code:
      | 'account_changed'
      | 'duplicate_invoice'
      | 'already_sent'
      | 'number_reused'
      | 'seller_mismatch'
      | 'seller_unverified'
      | 'recipient_unverified'
      | 'buyer_mismatch'
      | 'signature_broken'
      | 'totals_mismatch'
      | 'invalid_tax_id'
      | 'incomplete';
    message: string;
    documentId: string | null;
    /** The values that `message` quotes. */
    facts: Schemas['WarningFacts'];
  };
  KnownAddress: {
    address: string;
    /** `static`, `local` or `global`. */
    source: string;
    expiresAt: string | null;
    lastResult: { at: string; error: string | null } | null;
  };
  KnownParty: {
    name: string | null;
    taxId: string | null;
    /** Those that it is known to be paid into, as a seller. */
    accounts: string[];
  };
  Ledger: {
    state: 'agrees' | 'healing' | 'differs' | 'stopped' | 'not_compared' | 'unsupported';
    /** When both directions had last been compared. */
    comparedAt: string | null;
    /** Set while a comparison that a user has asked for is still to be made. */
    requestedAt: string | null;
    /** Until when the peer may be given what is older than 90 days. */
    approvedUntil: string | null;
    /** It has an alarm, or differences that have not been dismissed. */
    needsAttention: boolean;
    /** While there is any, nothing is healed. */
    alarms: Schemas['LedgerAlarm'][];
    /** The documents here that have this peer's receipt. */
    sent: number;
    /** Those for which it has our receipt. */
    received: number;
    /** How many are on their way back. */
    healing: number;
    /** How many could not be healed. */
    differing: number;
    /** The first 1000 of each direction. */
    differences: {
      /** Inbound ones are as the peer has reported them. */
      direction: 'outbound' | 'inbound';
      senderDocumentId: string;
      /** Its id here, if it is here. */
      documentId: string | null;
      filename: string | null;
      missing: 'here' | 'at_partner' | null;
      reason:
        | 'content_erased'
        | 'stayed_behind'
        | 'not_signed'
        | 'other_content'
        | 'cancelled'
        | 'needs_approval'
        | 'stopped'
        | 'rate_limited'
        | 'over_quota'
        | 'resend_failed';
    }[];
  };
  LedgerAlarm: {
    /** Those without `partner_` are about this company. */
    reason: 'rolled_back' | 'partner_rolled_back' | 'cloned' | 'partner_cloned';
    reportedBy: 'this_gateway' | 'partner';
  };
  Link: {
    /** Works once. */
    url: string;
    expiresAt: string;
  };
  ListKnownPartiesAnswer: {
    /** At most 8. */
    data: Schemas['KnownParty'][];
  };
  Mail: {
    id: string;
    mailboxId: string;
    /** Those of its files or, without files, of its recipients. */
    companyIds: string[];
    /** What the mail claims. */
    from: string | null;
    fromName: string | null;
    /** The mailbox's own server reported an aligned DMARC pass. */
    isFromProved: boolean;
    /** It is not one company's alone, so its subject, recipients and text need access to the whole tenant. */
    isRestricted: boolean;
    subject: string | null;
    recipients: string[];
    /** By the sender's clock. */
    sentAt: string | null;
    createdAt: string;
    /** Why it has no files. */
    problem: {
      code:
        | 'too_large'
        | 'malformed'
        | 'too_complex'
        | 'withheld'
        | 'failed'
        | 'gone'
        | 'no_attachment'
        | 'bounce'
        | 'unmatched_bounce';
      message: string;
    } | null;
    /** Its problem needs no attention. */
    isDismissed: boolean;
    /** It has been asked for again, and its mailbox has not answered yet. */
    isBeingFetched: boolean;
    /** Those that the caller may see. One for two companies is there twice. */
    files: Schemas['MailFile'][];
    /** Null if it is restricted, was not read, or has been erased. */
    text: string | null;
  };
  MailDecision: {
    /** How many files this has decided on. */
    files: number;
  };
  MailFile: {
    id: string;
    /** Null for the tray. */
    companyId: string | null;
    /** Only `waiting` and `tray` have content here. `left` is still in the mailbox. */
    state: 'pending' | 'waiting' | 'tray' | 'left' | 'filed' | 'discarded';
    /** Why it is `left`, or why it was discarded without a decision on it. */
    cause: 'no_room' | 'too_large' | 'requested' | 'not_fetched' | 'blocked' | 'retention' | null;
    documentId: string | null;
    filename: string;
    contentType: string;
    size: number;
    /** It was in a mail inside the mail. */
    isForwarded: boolean;
    /** Why this ZIP or mail is kept as it came. */
    notUnpacked: Schemas['Fault'] | null;
    /** Its first invoice, as the file states it. */
    invoice: {
      series: string | null;
      number: string | null;
      issueDate: string | null;
      total: string | null;
      currency: string | null;
      sellerName: string | null;
      sellerTaxId: string | null;
      buyerName: string | null;
      buyerTaxId: string | null;
    } | null;
  };
  MailInvitationBody: {
    /** The code of this invitation, which the gateway does not keep. */
    code: string;
    email: string;
    /** Of the mail. Default: `en`. */
    language?: 'en' | 'es';
  };
  MailOverview: {
    /** Mails, counted up to 10000. */
    waiting: number;
    /** Mails, counted up to 10000. */
    tray: number;
    /** Mails, counted up to 10000. */
    problems: number;
    failingMailboxes: Schemas['FailingMailboxes'];
  };
  MailResult: {
    /** Whether a mail server took the mail. It is not tried again. */
    mailed: boolean;
    /** Why not, unless no mail was asked for. */
    mailError: Schemas['Fault'] | null;
  };
  MailSender: { id: string; companyId: string; address: string; decision: 'approved' | 'blocked'; createdAt: string };
  MailSenderPage: { data: Schemas['MailSender'][]; nextCursor: string | null };
  MailSetup: {
    own: {
      fromAddress: string;
      host: string;
      port: number;
      /** `none` is only for a server on the gateway's own machine. */
      security: 'tls' | 'starttls' | 'none';
      login: 'password' | 'oauth' | 'none';
      username: string | null;
      tokenUrl: string | null;
      clientId: string | null;
      scope: string | null;
    } | null;
    /** The company's, else the tenant's, else the deployment's. With none, mailed documents wait. */
    inEffect: {
      /** Whose mail server. */
      server: 'company' | 'tenant' | 'deployment';
      fromAddress: string;
      /** For a company. If null, replies go to `fromAddress`. */
      replyTo?: string | null;
      /** For a company: whether a mailbox here reads them. */
      bouncesSeen?: boolean;
    } | null;
    rate: {
      /** Mails an hour, for the whole tenant. */
      limit: number;
      /** In this hour. Null for a caller who is limited to some companies. */
      sent: number | null;
      resetsAt: string | null;
    };
  };
  MailSummary: {
    id: string;
    mailboxId: string;
    /** Those of its files or, without files, of its recipients. */
    companyIds: string[];
    /** What the mail claims. */
    from: string | null;
    fromName: string | null;
    /** The mailbox's own server reported an aligned DMARC pass. */
    isFromProved: boolean;
    /** It is not one company's alone, so its subject, recipients and text need access to the whole tenant. */
    isRestricted: boolean;
    subject: string | null;
    recipients: string[];
    /** By the sender's clock. */
    sentAt: string | null;
    createdAt: string;
    /** Why it has no files. */
    problem: {
      code:
        | 'too_large'
        | 'malformed'
        | 'too_complex'
        | 'withheld'
        | 'failed'
        | 'gone'
        | 'no_attachment'
        | 'bounce'
        | 'unmatched_bounce';
      message: string;
    } | null;
    /** Its problem needs no attention. */
    isDismissed: boolean;
    /** It has been asked for again, and its mailbox has not answered yet. */
    isBeingFetched: boolean;
    /** Those that the caller may see. One for two companies is there twice. */
    files: Schemas['MailFile'][];
  };
  MailSummaryPage: {
    data: Schemas['MailSummary'][];
    nextCursor: string | null;
    /** How many mails match, counted up to 10000. */
    total: number;
  };
  MailWaitingEvent: { type: 'mail.waiting'; timestamp: string; data: Schemas['WaitingMail'] };
  Mailbox: {
    id: string;
    /** Null for a mailbox of the whole firm, whose mail is sorted. */
    companyId: string | null;
    address: string;
    host: string;
    port: number;
    /** `none` is only for a server on the gateway's own machine. */
    security: 'tls' | 'starttls' | 'none';
    login: 'password' | 'oauth' | 'none';
    username: string | null;
    tokenUrl: string | null;
    clientId: string | null;
    scope: string | null;
    folder: string;
    authservId: string | null;
    /** The name on the latest mail, as a suggestion for `authservId`. A sender can forge it. */
    seenAuthservId: string | null;
    since: string;
    paused: boolean;
    /** `starting` until a worker has opened it. */
    state: 'working' | 'starting' | 'failing' | 'paused';
    /** `code` is the step that fails (`dns`, `guard`, `connect`, `tls`, `oauth`, `login`, `folder`), `mailbox_full`, or a code of this API such as `storage_quota`. */
    lastError: Schemas['Fault'] | null;
    nextAttemptAt: string | null;
    /** When all its mail had last been taken in. */
    checkedAt: string | null;
    quota: { usedBytes: number | null; limitBytes: number | null; isFull: boolean } | null;
    createdAt: string;
  };
  MailboxPage: { data: Schemas['Mailbox'][]; nextCursor: string | null };
  MailedLink: {
    /** Works once. */
    url: string;
    expiresAt: string;
    /** Whether a mail server took the mail. It is not tried again. */
    mailed: boolean;
    /** Why not, unless no mail was asked for. */
    mailError: Schemas['Fault'] | null;
  };
  Network: { workers: Schemas['NetworkWorker'][]; companies: Schemas['CompanyPresence'][]; nextCursor: string | null };
  NetworkWorker: {
    id: string;
    /** `unknown`, `none`, `full_cone`, `restricted`, `port_restricted`, `symmetric` or `blocked`. */
    natType: string;
    /** VALIJA_ADVERTISE: where partners should dial. */
    advertisedAddresses: string[];
    externalIp: string | null;
    stunCheckedAt: string | null;
    mappings: { protocol: string; internalPort: number; externalPort: number; expiresAt: string }[];
    localDiscovery: { ipv4: boolean; ipv6: boolean };
    /** This and the fields after it are shown to the operator only. */
    host?: string;
    listenAddresses?: string[];
    companyPorts?: { port: number; error: string | null }[];
    stunError?: string | null;
    mappingError?: string | null;
  };
  NewApiKey: {
    id: string;
    name: string;
    /** The key's first characters. */
    prefix: string;
    scopes: string[];
    companyId: string | null;
    expiresAt: string | null;
    lastUsedAt: string | null;
    createdAt: string;
    apiKey: string;
  };
  NewGuestLink: {
    id: string;
    companyId: string;
    /** Null for an upload link. */
    documentId: string | null;
    audience: 'supplier' | 'client' | null;
    /** Whom it is for. The guest does not see it. */
    name: string | null;
    /** `closed`: its company is retired, or its document is cancelled, discarded or no sale. */
    state: 'active' | 'expired' | 'revoked' | 'closed';
    /** Null if it was made for a mail. */
    createdBy: { type: string; id: string; name: string | null } | null;
    createdAt: string;
    expiresAt: string;
    revokedAt: string | null;
    /** When it last took an answer or a file. Opening it leaves no trace. */
    lastUsedAt: string | null;
    /** Files that the company had already count too. */
    uploadedFiles: number;
    uploadedBytes: number;
    /** Shown only here. */
    url: string;
    /** No public URL is set, so `url` may work only on this machine or network. */
    isLocal: boolean;
  };
  NewInvitation: {
    id: string;
    companyId: string;
    name: string | null;
    state: 'open' | 'used' | 'revoked' | 'expired';
    expectedTaxId: string | null;
    replacesPeerId: string | null;
    /** As its introducer. `listed`: it may ask this company for parties, and is named to those who ask. `introduced`: it also gets the other introduced peers, and they get it. It is named only as far as its `declaredVisibility` allows. */
    vouching: 'none' | 'listed' | 'introduced';
    createdAt: string;
    expiresAt: string;
    revokedAt: string | null;
    usedAt: string | null;
    /** A Device ID. */
    usedBy: string | null;
    /** The peer that it made, which may have been deleted since. */
    peerId: string | null;
    /** By companies with another tax id. 5 revoke it. */
    wrongTries: number;
    /** That of the last such company. */
    wrongTaxId: string | null;
    /** The one string to pass on. Shown only here. */
    code: string;
    /** A page that shows the code and how to use it. It is as secret as the code. */
    url: string;
    /** No public URL is set, so `url` may work only on this machine or network. */
    isLocal: boolean;
    /** Those that the code carries. */
    addresses: string[];
  };
  NewTenant: {
    id: string;
    name: string;
    /** Days after delivery or receipt at which a body is erased. Null keeps it. */
    retentionDays: number | null;
    /** Its days begin and end there. Default `Europe/Madrid`. */
    timeZone: string;
    /** The working days that it allows itself to answer an invoice. Default 5. */
    answerDays: number;
    /** Besides weekends and Spain's national ones. */
    holidays: string[];
    /** The worklist asks for no answer, payment or collection of invoices from before this day. */
    worklistFrom: string | null;
    /** Refuses its requests and stops its sessions. Nothing is deleted. */
    suspended: boolean;
    /** For each gateway process. */
    requestsPerSecond: number | null;
    /** Queued documents. */
    maxBacklog: number | null;
    /** The sizes of the documents whose content is kept. */
    maxStorageBytes: number | null;
    /** Null means `VALIJA_MAX_MAILS_PER_HOUR`. */
    maxMailsPerHour: number | null;
    usage?: Schemas['TenantUsage'];
    createdAt: string;
    apiKey: string;
    ownerLink: Schemas['Link'];
  };
  NoInvoiceReason: {
    code:
      | 'not_an_invoice'
      | 'malformed'
      | 'unsupported'
      | 'encrypted'
      | 'too_large'
      | 'too_slow'
      | 'reader_failed'
      | 'invoice_status'
      | 'status_refused'
      | 'discarded';
    message: string;
  };
  OfferedProvider: {
    tenantId: string;
    tenantName: string;
    /** `oidc` or `ldap`. */
    kind: string;
    name: string;
    signInUrl: string;
    /** Where a password would go. Given if there are several tenants, since one could pose as another. */
    directoryHost: string | null;
  };
  Overview: {
    /** `queued` and `failed` are so now. The others are of all time, and `sent` is every outbound one but the `filed`. */
    documents: Schemas['DocumentCounts'];
    /** The part of `documents` that carries invoices' statuses. */
    statusMessages: Schemas['DocumentCounts'];
    /** The part of `documents.failed` that needs no more attention. */
    dismissed: number;
    quotasReached: {
      /** There is no room at all, or none for a document that was refused in the last day. */
      storage: boolean;
      backlog: boolean;
    };
    unreachablePeers: {
      count: number;
      /** The first 20. */
      data: {
        id: string;
        companyId: string;
        channel: 'zcatp2p' | 'email' | 'as2';
        /** Empty on any channel but zcatp2p. */
        deviceId: string;
        /** On the other channels: its e-mail address or AS2 id. */
        address: string | null;
        name: string | null;
        paused: boolean;
        /** It is the company's test partner. */
        test: boolean;
        /** Counted up to 10000. */
        queuedDocuments: number;
        /** When the first time to live of those counted ends. */
        firstExpiresAt: string | null;
        lastError: Schemas['Fault'];
        nextAttemptAt: string | null;
      }[];
    };
    divergedPeers: {
      count: number;
      /** The first 20. */
      data: {
        id: string;
        companyId: string;
        deviceId: string;
        name: string | null;
        alarms: Schemas['LedgerAlarm'][];
        /** How many documents could not be healed. */
        differing: number;
      }[];
    };
    /** Received documents that were recovered and not yet looked at, without status messages. */
    unreviewed: number;
    /** Documents that retention spares because a webhook has missed them, and until when at least. */
    delayedErasures: { count: number; until: string | null };
    failingWebhooks: {
      count: number;
      /** The first 20. */
      data: {
        id: string;
        companyId: string | null;
        url: string;
        disabledReason: string | null;
        failingSince: string | null;
        waitingCalls: number;
        missedCalls: number;
        owedSince: string | null;
      }[];
    };
    /** Not failing now, but with missed calls or waiting retries. */
    webhooksBehind: {
      count: number;
      /** The first 20. */
      data: {
        id: string;
        companyId: string | null;
        url: string;
        disabledReason: string | null;
        failingSince: string | null;
        waitingCalls: number;
        missedCalls: number;
        owedSince: string | null;
      }[];
    };
    expiringCertificates: {
      count: number;
      /** The first 20. */
      data: {
        companyId: string;
        companyName: string;
        /** Set for the company's own. */
        certificateId: string | null;
        /** Set for a peer's. */
        peerId: string | null;
        peerName: string | null;
        expiresAt: string;
      }[];
    };
    pendingPeers: number;
    /** Accepted here, refused by their inviters, and not dismissed. */
    refusedInvitations: number;
    mail: Schemas['MailOverview'];
    /** By the operator, for the whole deployment. */
    sendingPaused: boolean;
    /** While sending is paused: when the first queued document's time to live ends. */
    firstExpiresAt: string | null;
  };
  PairCompaniesBody: {
    companyId: string;
    /** A mail peer of this company that the partner takes the place of. It keeps its id and its history. */
    replacesPeerId?: string;
    /** The same, among the peers of the other company. */
    othersReplacesPeerId?: string;
  };
  PairedPeer: {
    id: string;
    companyId: string;
    channel: 'zcatp2p' | 'email' | 'as2';
    /** Empty on any channel but zcatp2p. */
    deviceId: string;
    email: string | null;
    /** Of the mails that it is sent. */
    language: 'en' | 'es' | null;
    as2: Schemas['As2Peer'] | null;
    name: string | null;
    taxId: string | null;
    addresses: string[];
    paused: boolean;
    /** It is the company's test partner. */
    test: boolean;
    allowedNetworks: string[];
    compression: boolean;
    hasSharedKey: boolean;
    sendBytesPerSecond: number | null;
    receiveBytesPerSecond: number | null;
    connected: boolean;
    /** While connected: `tcp`, `punched`, `relay`, or `local` inside this deployment. */
    transport: string | null;
    /** Of the open session or the last one. A relay hides it. */
    remoteAddress: string | null;
    lastSeenAt: string | null;
    bytesSent: number;
    bytesReceived: number;
    knownAddresses: Schemas['KnownAddress'][];
    lastError: Schemas['Fault'] | null;
    nextAttemptAt: string | null;
    /** No user has confirmed `taxId`. Setting `taxId` confirms it. */
    taxIdClaimed: boolean;
    /** The other peer that gets the invoices for the tax id which this one claims or declares. */
    taxIdHolder: Schemas['PeerReference'] | null;
    /** Its invitation was accepted here, and it has not answered yet. */
    awaitsInviter: boolean;
    /** This and the other `declared…` are what it last said of itself. */
    declaredName: string | null;
    declaredTaxId: string | null;
    /** They are dialled beside `addresses`. */
    declaredAddresses: string[];
    /** Its `vouching` for this company. */
    declaredVouching: 'none' | 'listed' | 'introduced';
    /** Its `visibility` toward this company. */
    declaredVisibility: 'none' | 'listed' | 'introduced';
    /** Take over the peers that it introduces, and ask it for parties. */
    introducer: boolean;
    skipIntroductionRemovals: boolean;
    /** As its introducer. `listed`: it may ask this company for parties, and is named to those who ask. `introduced`: it also gets the other introduced peers, and they get it. It is named only as far as its `declaredVisibility` allows. */
    vouching: 'none' | 'listed' | 'introduced';
    /** How far it may make this company known: not at all, to its members who ask, or to all whom it introduces. */
    visibility: 'none' | 'listed' | 'introduced';
    /** Its introducer's Device ID, until a user adopts it. */
    introducedBy: string | null;
    introducedByPeer: Schemas['PeerReference'] | null;
    createdAt: string;
    othersPeerId: string;
  };
  Payment: { id: string; date: string; amount: string };
  Peer: {
    id: string;
    companyId: string;
    channel: 'zcatp2p' | 'email' | 'as2';
    /** Empty on any channel but zcatp2p. */
    deviceId: string;
    email: string | null;
    /** Of the mails that it is sent. */
    language: 'en' | 'es' | null;
    as2: Schemas['As2Peer'] | null;
    name: string | null;
    taxId: string | null;
    addresses: string[];
    paused: boolean;
    /** It is the company's test partner. */
    test: boolean;
    allowedNetworks: string[];
    compression: boolean;
    hasSharedKey: boolean;
    sendBytesPerSecond: number | null;
    receiveBytesPerSecond: number | null;
    connected: boolean;
    /** While connected: `tcp`, `punched`, `relay`, or `local` inside this deployment. */
    transport: string | null;
    /** Of the open session or the last one. A relay hides it. */
    remoteAddress: string | null;
    lastSeenAt: string | null;
    bytesSent: number;
    bytesReceived: number;
    knownAddresses: Schemas['KnownAddress'][];
    lastError: Schemas['Fault'] | null;
    nextAttemptAt: string | null;
    /** No user has confirmed `taxId`. Setting `taxId` confirms it. */
    taxIdClaimed: boolean;
    /** The other peer that gets the invoices for the tax id which this one claims or declares. */
    taxIdHolder: Schemas['PeerReference'] | null;
    /** Its invitation was accepted here, and it has not answered yet. */
    awaitsInviter: boolean;
    /** This and the other `declared…` are what it last said of itself. */
    declaredName: string | null;
    declaredTaxId: string | null;
    /** They are dialled beside `addresses`. */
    declaredAddresses: string[];
    /** Its `vouching` for this company. */
    declaredVouching: 'none' | 'listed' | 'introduced';
    /** Its `visibility` toward this company. */
    declaredVisibility: 'none' | 'listed' | 'introduced';
    /** Take over the peers that it introduces, and ask it for parties. */
    introducer: boolean;
    skipIntroductionRemovals: boolean;
    /** As its introducer. `listed`: it may ask this company for parties, and is named to those who ask. `introduced`: it also gets the other introduced peers, and they get it. It is named only as far as its `declaredVisibility` allows. */
    vouching: 'none' | 'listed' | 'introduced';
    /** How far it may make this company known: not at all, to its members who ask, or to all whom it introduces. */
    visibility: 'none' | 'listed' | 'introduced';
    /** Its introducer's Device ID, until a user adopts it. */
    introducedBy: string | null;
    introducedByPeer: Schemas['PeerReference'] | null;
    createdAt: string;
  };
  PeerBacklog: {
    /** Counted up to 10000. */
    queuedDocuments: number;
    /** When the first time to live of those counted ends. */
    firstExpiresAt: string | null;
    /** The large document that is partly sent, which the later ones wait for. */
    transferDocumentId: string | null;
  };
  PeerDivergedEvent: { type: 'peer.diverged'; timestamp: string; data: Schemas['PeerDivergence'] };
  PeerDivergence: {
    id: string;
    companyId: string;
    deviceId: string;
    name: string | null;
    reason: 'differences' | 'rolled_back' | 'partner_rolled_back' | 'cloned' | 'partner_cloned';
    reportedBy: 'this_gateway' | 'partner';
    direction: 'outbound' | 'inbound' | null;
    documents: number;
  };
  PeerOutage: {
    id: string;
    companyId: string;
    deviceId: string;
    name: string | null;
    channel?: 'zcatp2p' | 'email' | 'as2';
    address?: string | null;
    waitingSince: string;
    queuedDocuments: number;
    lastError: Schemas['Fault'] | null;
  };
  PeerPage: { data: Schemas['Peer'][]; nextCursor: string | null };
  PeerPairedEvent: { type: 'peer.paired'; timestamp: string; data: Schemas['PeerPairing'] };
  PeerPairing: {
    id: string;
    companyId: string;
    deviceId: string;
    name: string | null;
    /** `invitation`, `introduction`, or for `peer.unpaired` the inviter's refusal. */
    cause: string;
    invitationId: string | null;
    introducedBy: string | null;
  };
  PeerPendingEvent: { type: 'peer.pending'; timestamp: string; data: Schemas['UnknownCaller'] };
  PeerReconciledEvent: { type: 'peer.reconciled'; timestamp: string; data: Schemas['PeerReconciliation'] };
  PeerReconciliation: {
    id: string;
    companyId: string;
    deviceId: string;
    name: string | null;
    direction: 'outbound' | 'inbound';
    documents: number;
  };
  PeerReference: { id: string; name: string | null; channel: string };
  PeerUnpairedEvent: { type: 'peer.unpaired'; timestamp: string; data: Schemas['PeerPairing'] };
  PeerUnreachableEvent: { type: 'peer.unreachable'; timestamp: string; data: Schemas['PeerOutage'] };
  PendingPeer: {
    id: string;
    companyId: string;
    deviceId: string;
    /** What the caller says it is called. It proves nothing. */
    declaredName: string | null;
    /** Likewise. */
    declaredTaxId: string | null;
    remoteAddress: string | null;
    ignored: boolean;
    firstSeenAt: string;
    lastSeenAt: string;
  };
  PendingPeerOutcome: {
    id: string;
    outcome: 'accepted' | 'ignored' | 'failed';
    peerId: string | null;
    error: Schemas['Fault'] | null;
  };
  PendingPeerPage: { data: Schemas['PendingPeer'][]; nextCursor: string | null };
  PostalAddress: {
    lines: string[];
    postalCode: string | null;
    city: string | null;
    region: string | null;
    country: string | null;
  };
  PreviewAs2CertificateBody: {
    /** PEM, or DER or .p7b in base64. */
    file: string;
  };
  PreviewChannelChangeAnswer: {
    /** Never sent. They would go over the new channel. */
    moving: number;
    /** They would fail, or the partner might get them twice. */
    mayHaveArrived: number;
    /** They would fail, since only zcatp2p carries them. */
    statusMessages: number;
  };
  PreviewInvitationBody: {
    /** The code, or any text that has it, such as its link. */
    code: string;
  };
  PreviewPeerRemovalAnswer: {
    /** Without status messages and resends. */
    documents: number;
    statusMessages: number;
    /** Their documents would stay `delivered`. */
    resends: number;
    /** They would go too, as they would if it were no introducer any more. */
    introducedPeers: number;
    /** An introducer vouches for it, and would add it again. */
    willBeIgnored: boolean;
  };
  PreviewRecoveryAnswer: { calls: number };
  PreviewRetentionAnswer: {
    cutoff: string;
    documents: number;
    /** Among those documents. */
    statusMessages: number;
    bytes: number;
    held: number;
  };
  Problem: {
    type: string;
    title: string;
    status: number;
    /** Stable: branch on this. */
    code: string;
    /** The cause and the remedy. */
    detail: string;
    /** The field or parameter at fault, such as `addresses.2`. */
    field?: string;
    /** What is wrong with `field`. */
    rule?:
      | 'required'
      | 'unknown'
      | 'malformed'
      | 'unprintable'
      | 'not_allowed'
      | 'past'
      | 'future'
      | 'too_small'
      | 'too_large'
      | 'too_short'
      | 'too_long'
      | 'too_few'
      | 'too_many';
    /** The bound that was passed. */
    limit?: number;
    /** Why a certificate was refused, such as `wrong_password`. */
    reason?: string;
    /** The entry at fault, in a field that has several. */
    value?: string;
  };
  ProviderFlow: {
    /** Send the browser here. */
    url: string;
    /** Keep this in that browser alone, until it comes back. */
    flow: string;
  };
  ProviderTest: {
    error: {
      /** One of `guard`, `unreachable`, `proxy`, `tls`, `wrong_issuer`, `any_organisation`, `wrong_client`, `declined`, `wrong_service_account`, `wrong_base`, `no_stable_id`, `ambiguous_name`, `too_many_groups`, `unexpected`. */
      code: string;
      message: string;
    } | null;
    /** For OpenID Connect, with no proof given: how to test a sign-in. */
    start: Schemas['ProviderFlow'] | null;
    person: {
      subject: string;
      email: string | null;
      emailVerified: boolean;
      name: string | null;
      groups: string[];
      /** What the rules give for these groups. */
      grant: { role: string; companyIds: string[] | null } | null;
      /** Why a sign-in would fail. One of `no_group`, `no_email`, `email_taken`, `not_recent`, `connected_elsewhere`. */
      refusal: string | null;
      /** False if the provider gave no refresh token. A sign-in then lasts 60 minutes. */
      canBeRechecked: boolean;
    } | null;
  };
  Quarter: { year: number; quarter: number };
  QueuedCalls: {
    queued: number;
    /** Calls that were waiting for their turn, and go out too. */
    alreadyDue: number;
    /** One request queues at most 100,000. Ask again for the rest. */
    more: boolean;
  };
  ReadLinkAnswer: {
    purpose: 'first_owner' | 'another_owner' | 'invitation' | 'reset';
    /** Null for the operator's links, whose holder gives one. */
    email: string | null;
    /** The addresses that the operator's reset link takes. */
    owners: string[];
    name: string | null;
    tenantName: string;
    /** Whether its user has two-step sign-in. */
    needsCode: boolean;
  };
  ReadLinkBody: { token: string };
  Readiness: {
    status: string;
    /** Documents are accepted and delivered either way. `valija doctor` has the cause. */
    jobs: 'working' | 'failing';
  };
  RecoverWebhookEventsBody: { since: string };
  RecoveryCodes: {
    /** Shown only here. Each works once, in place of a code. */
    recoveryCodes: string[];
  };
  RedeemLinkBody: {
    token: string;
    password: string;
    /** From the authenticator app, or a recovery code. */
    code?: string;
    email?: string;
    name?: string;
    /** For a first owner: translates the names that Valija gave, such as "My company". */
    language?: 'en' | 'es';
  };
  RelatedInvoice: {
    documentId: string;
    index: number;
    series: string | null;
    number: string | null;
    issueDate: string | null;
  };
  Reminder: {
    day: string;
    email: string;
    sentBy: Schemas['Author'] | null;
    createdAt: string;
    /** Whether a mail server took it. One that surely did not go is not kept. */
    outcome: 'taken' | 'unknown';
  };
  ReminderText: { subject: string; text: string };
  Reminders: {
    /** The latest 100, newest first. */
    data: Schemas['Reminder'][];
    /** Why none can be sent now. */
    obstacle: 'not_a_sale' | 'retired' | 'left_out' | 'rejected' | 'no_amount' | 'settled' | 'already_reminded' | null;
    /** What one would be now. Null if there is an obstacle. */
    next: {
      /** The peer's. */
      email: string | null;
      language: 'en' | 'es';
      /** Null if replies would not reach the company. */
      replyTo: string | null;
      /** A decimal, signed so that a credit note subtracts. */
      outstanding: string;
      hasMailServer: boolean;
      texts: { en: Schemas['ReminderText']; es: Schemas['ReminderText'] };
    } | null;
  };
  RenewRecoveryCodesBody: {
    /** From the authenticator app, or a recovery code. */
    code: string;
  };
  ReopenQuarterBody: { year: number; quarter: number };
  ReplayWebhookEventBody: { eventId: string };
  RequestPasswordLinkAnswer: Record<string, never>;
  RequestPasswordLinkBody: {
    email: string;
    /** Of the mail. Default: `en`. */
    language?: 'en' | 'es';
  };
  RequestTestInvoiceAnswer: {
    number: string;
    /** The received document will have it. */
    senderDocumentId: string;
  };
  ResendToPeerAnswer: {
    resent: number;
    /** Left out, because retention has erased their content. */
    erased: number;
    /** Left out, because a plain peer would store them twice. */
    withoutReceipt: number;
  };
  ResendToPeerBody: { since: string; until?: string };
  RetentionDelay: { until: string };
  RetentionDelayedEvent: { type: 'retention.delayed'; timestamp: string; data: Schemas['RetentionDelay'] };
  RetiredCompany: {
    /** Its documents still have this `companyId`, and it can be exported again. */
    id: string;
    name: string;
    taxId: string | null;
    deviceId: string;
    retiredAt: string;
    /** How many an export of it carries. A deleted company has none. */
    peers: number;
    /** Those of them that are reached by e-mail. */
    mailPeers: number;
    /** Those of them that are reached over AS2. */
    as2Peers: number;
    /** The company that it became when it was imported here again. */
    successorId: string | null;
  };
  RetiredCompanyPage: { data: Schemas['RetiredCompany'][]; nextCursor: string | null };
  RetryDocumentsAnswer: {
    retried: number;
    /** A call takes the oldest 10000. Call again for the rest. */
    more: boolean;
  };
  RetryDocumentsBody: {
    /** Without it, all that have failed and are not dismissed. */
    documentIds?: string[];
    companyId?: string;
    peerId?: string;
    peerDeviceId?: string;
  };
  SendCheck: {
    sender: { id: string; name: string; taxId: string | null };
    recipient: {
      id: string;
      channel: string;
      deviceId: string;
      email: string | null;
      name: string | null;
      taxId: string | null;
      /** It is the company's test partner. */
      test: boolean;
    };
    invoices: Schemas['InvoiceSummary'][];
    noInvoiceReason: Schemas['NoInvoiceReason'] | null;
    /** Opaque. Two files that share one hold the same invoice, or the same bytes. */
    fingerprints: string[];
    warnings: Schemas['SendWarning'][];
    /** The document that has this Idempotency-Key. Sending would only return it. */
    repeats: string | null;
  };
  SendReminderAnswer: {
    email: string;
    /** `taken` by a mail server. Only after `not_sent` can it be asked for again today. */
    outcome: 'taken' | 'not_sent' | 'unknown';
    mailError: Schemas['Fault'] | null;
  };
  SendReminderBody: {
    /** Default: the peer's. Another needs the scope `manage` too. */
    email?: string;
    /** Default: the customer's. */
    language?: 'en' | 'es';
    /** The last paragraph. */
    note?: string;
    /** If another amount is outstanding by now, nothing is sent. */
    outstanding?: string;
  };
  SendWarning: {
    code:
      | 'account_changed'
      | 'duplicate_invoice'
      | 'already_sent'
      | 'number_reused'
      | 'seller_mismatch'
      | 'seller_unverified'
      | 'recipient_unverified'
      | 'buyer_mismatch'
      | 'signature_broken'
      | 'totals_mismatch'
      | 'invalid_tax_id'
      | 'incomplete';
    message: string;
    documentId: string | null;
    /** The values that `message` quotes. */
    facts: Schemas['WarningFacts'];
    /** The invoice that it is about. Null for the whole file. */
    index: number | null;
  };
  SentMail: {
    /** With `…` in place of its secret. */
    messageId: string;
    recipient: string;
    fromAddress: string;
    replyTo: string | null;
    /** Whose mail server. */
    server: 'company' | 'tenant' | 'deployment';
    /** With which the server took it. They are no receipt. */
    serverWords: string | null;
    /** Whether a mailbox here read its bounce address when it was sent. */
    bouncesSeen: boolean;
    /** False if the file was too large, and went as a link. */
    attached: boolean;
    /** How many PDFs were attached beside the original. */
    readingCopies: number;
    guestLinkId: string | null;
  };
  SetAs2IdentityBody: {
    /** Printable ASCII. Case counts. */
    id: string;
  };
  SetBookChoicesBody: {
    /** Keeps it out of the books. It still counts in lists. */
    isExcluded?: boolean;
    period?: { year: number; quarter: number };
    /** Of a corrective: its amounts replace its original's. */
    isSubstitute?: boolean;
    /** Vouches for a sale or its record that came with no proof of its sender. */
    isGenuine?: boolean;
    /** Euros for one unit of its currency. */
    exchangeRate?: string;
    /** In place of its own rows, and in its currency. */
    taxes?: { base: string; rate: string; amount?: string }[];
    invoiceType?:
      | 'F1'
      | 'F2'
      | 'F3'
      | 'F4'
      | 'F5'
      | 'F6'
      | 'R1'
      | 'R2'
      | 'R3'
      | 'R4'
      | 'R5'
      | 'SF'
      | 'DV'
      | 'AJ'
      | 'LC';
    activity?: {
      code: 'A' | 'B' | 'C' | 'D';
      /** Empty for C and D, which have no types. */
      type: string;
      /** Its group or heading of the IAE, without the point. */
      heading: string;
    };
    /** Of the income or expense, for IRPF. */
    concept?: string;
    /** The `Clave de Operación`. */
    operationKey?: string;
    /** Of a sale's rows without VAT. */
    qualification?: 'S1' | 'S2' | 'N1' | 'N2' | 'E1' | 'E2' | 'E3' | 'E4' | 'E5' | 'E6';
    operationDate?: string;
    receivedOn?: string;
    /** Of the other party's tax id. */
    idType?: '02' | '03' | '04' | '05' | '06';
    /** The other party's. */
    country?: string;
    deductiblePercent?: string;
    deductIn?: { year: number; quarter: number };
    isInvestment?: boolean;
    /** At which the company charges itself the VAT of rows without any. 0 says that it need not. */
    reverseChargeRate?: string;
    billingAgreement?: string;
    property?: { situation: string; reference: string };
  };
  SetBookSettingsBody: {
    /** The book of type T, for IRPF too. Otherwise it is of type C. */
    withIncomeTax?: boolean;
    activity?: {
      code: 'A' | 'B' | 'C' | 'D';
      /** Empty for C and D, which have no types. */
      type: string;
      /** Its group or heading of the IAE, without the point. */
      heading: string;
    };
    /** Of the income or expense, for IRPF. */
    incomeConcept?: string;
    /** Of the income or expense, for IRPF. */
    expenseConcept?: string;
    /** The `Clave de Operación`. */
    salesKey?: string;
    /** Of the VAT of purchases. */
    deductiblePercent?: string;
  };
  SetCompanyMailServerBody: {
    /** The address that its mails are from. Required at first. */
    fromAddress?: string;
    /** Required at first, as are `port` and `security`. */
    host?: string;
    port?: number;
    /** `none` is only for a server on the gateway's own machine. */
    security?: 'tls' | 'starttls' | 'none';
    /** By default `oauth` with a `tokenUrl`, and `password` with a `password`. */
    login?: 'password' | 'oauth' | 'none';
    /** For a password and for OAuth. */
    username?: string | null;
    /** Never shown. Give the secrets again whenever another of these fields changes. */
    password?: string | null;
    /** For OAuth: where tokens are renewed. */
    tokenUrl?: string | null;
    /** For OAuth. */
    clientId?: string | null;
    /** For OAuth. */
    scope?: string | null;
    /** For OAuth. Never shown. */
    clientSecret?: string | null;
    /** For OAuth. Never shown. Without it, the client's own credentials are used. */
    refreshToken?: string | null;
  };
  SetCompanyPortBody: { port: number };
  SetInvoiceStatusBody: {
    status: 'accepted' | 'rejected' | 'paid';
    /** Needed for `rejected`. */
    reason?: string | null;
    paidOn?: string | null;
    /** The day of the acceptance or rejection itself. Default: today. That of a payment is `paidOn`. */
    effectiveOn?: string;
    /** Its place in `invoices`. Needed when there are several. */
    index?: number;
  };
  SetSignInProviderBody: {
    /** For the button on the sign-in page. */
    name: string;
    /** Default: false, so that it can be tested first. */
    enabled?: boolean;
    oidc?: {
      issuer: string;
      clientId: string;
      /** A name or a path with dots. Default: `groups`. */
      groupsClaim?: string;
      /** Besides `openid email profile`. */
      scopes?: string[];
    };
    ldap?: {
      /** `ldaps://HOST` or `ldap://HOST`, with a port if need be. */
      url: string;
      /** For `ldap://`. Default: true. */
      startTls?: boolean;
      /** PEM: the directory's private authority. */
      certificate?: string | null;
      /** The service account, which needs only to read. */
      bindDn: string;
      /** People and groups are below it. */
      baseDn: string;
      /** Default: any of `uid`, `sAMAccountName`, `userPrincipalName` and `mail`. */
      loginAttribute?: string | null;
    };
    /** The client secret, or the service account's password. Needed at first, and for another server. */
    secret?: string;
    rules: {
      group: string;
      /** A viewer reads. A member also sends and manages, which includes shortening retention and lifting legal holds. An owner also manages users and moves companies. */
      role: 'owner' | 'member' | 'viewer';
      /** Null for every company. */
      companyIds?: string[] | null;
    }[];
  };
  SetTenantMailServerBody: {
    /** The address that its mails are from. Required at first. */
    fromAddress?: string;
    /** Required at first, as are `port` and `security`. */
    host?: string;
    port?: number;
    /** `none` is only for a server on the gateway's own machine. */
    security?: 'tls' | 'starttls' | 'none';
    /** By default `oauth` with a `tokenUrl`, and `password` with a `password`. */
    login?: 'password' | 'oauth' | 'none';
    /** For a password and for OAuth. */
    username?: string | null;
    /** Never shown. Give the secrets again whenever another of these fields changes. */
    password?: string | null;
    /** For OAuth: where tokens are renewed. */
    tokenUrl?: string | null;
    /** For OAuth. */
    clientId?: string | null;
    /** For OAuth. */
    scope?: string | null;
    /** For OAuth. Never shown. */
    clientSecret?: string | null;
    /** For OAuth. Never shown. Without it, the client's own credentials are used. */
    refreshToken?: string | null;
  };
  SetTestPartnerBody: {
    /** What it says of each invoice that it gets, or has not answered. At first `accept`. */
    onInvoice?: 'accept' | 'reject' | 'pay' | 'none';
    /** Documents wait in both directions until it is back. */
    offline?: boolean;
  };
  SetUpTwoStepAnswer: {
    /** In base 32, for typing. */
    secret: string;
    /** For a QR code. */
    uri: string;
    /** Send this with the first code. */
    setUp: string;
  };
  SetUpTwoStepBody: { password: string };
  SignIn: {
    user: Schemas['User'];
    tenantId: string;
    /** Send it as `X-CSRF-Token` with every request but GET. */
    csrfToken: string;
    /** Of this user. Until `user.twoStep` is true, most routes then answer `two_step_required`. */
    twoStepRequired: boolean;
    recoveryCodesLeft: number;
    /** The tenant's, if it is turned on. */
    provider: { kind: string; name: string } | null;
  };
  SignInBody: {
    email: string;
    password: string;
    tenantId?: string;
    /** From the authenticator app, or a recovery code. */
    code?: string;
  };
  SignInByProviderBody: {
    tenantId: string;
    /** For a directory. */
    username?: string;
    /** For a directory. */
    password?: string;
    /** For OpenID Connect: as it was given at the start. */
    flow?: string;
    /** For OpenID Connect: the query that the browser came back with. */
    answer?: string;
    /** From the authenticator app, or a recovery code. */
    code?: string;
  };
  SignInProvider: {
    /** `oidc` or `ldap`. */
    kind: string;
    name: string;
    enabled: boolean;
    oidc: { issuer: string; clientId: string; groupsClaim: string; scopes: string[] } | null;
    ldap: {
      url: string;
      startTls: boolean;
      certificate: string | null;
      bindDn: string;
      baseDn: string;
      loginAttribute: string | null;
    } | null;
    rules: { group: string; role: string; companyIds: string[] | null }[];
    /** Why it could not be asked last time. */
    trouble: {
      /** One of `guard`, `unreachable`, `proxy`, `tls`, `wrong_issuer`, `any_organisation`, `wrong_client`, `declined`, `wrong_service_account`, `wrong_base`, `no_stable_id`, `ambiguous_name`, `too_many_groups`, `unexpected`. */
      code: string;
      message: string;
      since: string;
    } | null;
  };
  SignInSettings: {
    requiresTwoStep: boolean;
    /** Where the provider's users sign in. */
    signInUrl: string;
    /** To be registered with an OpenID provider. */
    redirectUri: string;
    provider: Schemas['SignInProvider'] | null;
    users: {
      withPassword: number;
      /** Without those whose access has ended. */
      withProvider: number;
      /** Of those who type a password here. */
      withoutTwoStep: number;
    };
  };
  StartProviderSignInBody: { tenantId: string };
  StatusMessage: { id: string; status: 'queued' | 'delivered' | 'failed' | 'received' };
  TaxIdCheck: {
    /** False means only that nothing speaks against it. */
    invalid: boolean;
    /** The first companies that have it, or with `peersOf` the first peers. */
    holders: { id: string; name: string }[];
  };
  Tenant: {
    id: string;
    name: string;
    /** Days after delivery or receipt at which a body is erased. Null keeps it. */
    retentionDays: number | null;
    /** Its days begin and end there. Default `Europe/Madrid`. */
    timeZone: string;
    /** The working days that it allows itself to answer an invoice. Default 5. */
    answerDays: number;
    /** Besides weekends and Spain's national ones. */
    holidays: string[];
    /** The worklist asks for no answer, payment or collection of invoices from before this day. */
    worklistFrom: string | null;
    /** Refuses its requests and stops its sessions. Nothing is deleted. */
    suspended: boolean;
    /** For each gateway process. */
    requestsPerSecond: number | null;
    /** Queued documents. */
    maxBacklog: number | null;
    /** The sizes of the documents whose content is kept. */
    maxStorageBytes: number | null;
    /** Null means `VALIJA_MAX_MAILS_PER_HOUR`. */
    maxMailsPerHour: number | null;
    usage?: Schemas['TenantUsage'];
    createdAt: string;
  };
  TenantDocumentCounts: {
    /** Sent and received, in every status, also of retired companies. */
    total: number;
    queued: number;
    underLegalHold: number;
  };
  TenantPage: { data: Schemas['Tenant'][]; nextCursor: string | null };
  TenantUsage: { queuedDocuments: number; storageBytes: number };
  TestCompanyMailServerBody: {
    email: string;
    /** Of the mail. Default: `en`. */
    language?: 'en' | 'es';
  };
  TestMailboxAnswer: {
    ok: boolean;
    /** `code` is the step that fails (`dns`, `guard`, `connect`, `tls`, `oauth`, `login`, `folder`), `mailbox_full`, or a code of this API such as `storage_quota`. */
    error: Schemas['Fault'] | null;
    /** The name on the latest mail, as a suggestion for `authservId`. A sender can forge it. */
    seenAuthservId: string | null;
  };
  TestPartner: {
    /** Send to this, or to an invoice whose buyer has `taxId`. */
    peerId: string;
    deviceId: string;
    taxId: string;
    /** What it says of each invoice that it gets, or has not answered. At first `accept`. */
    onInvoice: 'accept' | 'reject' | 'pay' | 'none';
    offline: boolean;
  };
  TestPeersAnswer: { data: Schemas['ConnectionTest'][] };
  TestPeersBody: { peer: string };
  TestSignInProviderBody: {
    /** For a directory. */
    username?: string;
    /** For a directory. */
    password?: string;
    /** For OpenID Connect: as it was given at the start. */
    flow?: string;
    /** For OpenID Connect: the query that the browser came back with. */
    answer?: string;
  };
  TestTenantMailServerBody: {
    email: string;
    /** Of the mail. Default: `en`. */
    language?: 'en' | 'es';
  };
  TestWebhookAnswer: { eventId: string };
  TestedWebhook: { id: string };
  TimelineEntry: {
    at: string;
    type:
      | 'queued'
      | 'received'
      | 'filed'
      | 'retrying'
      | 'delivered'
      | 'failed'
      | 'cancelled'
      | 'requeued'
      | 'resend_failed'
      | 'webhook_call'
      | 'invoice_status'
      | 'content_erased'
      | 'recovered';
    error?: Schemas['Fault'];
    /** For a run of attempts that failed for one cause. */
    repeats?: { count: number; lastAt: string };
    webhookCall?: {
      webhookId: string;
      url: string;
      eventId: string;
      eventType: string;
      /** `succeeded`, `retrying` or `failed`. */
      outcome: string;
      statusCode: number | null;
      error: string | null;
    };
    invoiceStatus?: {
      index: number;
      status: 'accepted' | 'rejected' | 'paid';
      reason: string | null;
      paidOn: string | null;
      /** Null if the change stated none. */
      payments: Schemas['Payment'][] | null;
      /** The day of the acceptance, rejection or payment itself. */
      effectiveOn: string | null;
      /** The last day for a status message from here to be delivered. */
      reportBy: string | null;
      /** It was delivered after that day, or is still undelivered after it. */
      reportedLate: boolean;
      /** The document that carries it between the two companies, or empty. */
      statusDocumentId: string;
      source: 'message' | 'not_reported' | 'guest_link';
    };
  };
  TurnOffTwoStepBody: {
    /** From the authenticator app, or a recovery code. */
    code: string;
  };
  TurnOnTwoStepBody: {
    setUp: string;
    /** From the authenticator app, or a recovery code. */
    code: string;
  };
  TypeInvoiceBody: {
    /** A purchase or a sale. Only an upload or a mailed file can change it. */
    direction: 'inbound' | 'outbound';
    /** Default `invoice`. A credit note's amounts may be positive. */
    kind?: 'invoice' | 'credit_note';
    party: { name?: string | null; taxId?: string | null };
    series?: string | null;
    number: string;
    issueDate: string;
    dueDate?: string | null;
    /** Default `EUR`. */
    currency?: string;
    taxes: {
      /** Default `vat`. */
      type?: 'vat' | 'igic' | 'ipsi' | 'surcharge' | 'other';
      /** In percent. */
      rate: string;
      /** A decimal with a point. */
      base: string;
      /** Default: from the base and the rate. */
      amount?: string;
    }[];
    withholding?: {
      /** In percent. */
      rate: string;
      /** A decimal with a point. */
      base?: string;
      /** A decimal with a point. */
      amount?: string;
    } | null;
    /** The account to pay into. */
    account?: string | null;
  };
  TypedInvoice: {
    fields: {
      /** A purchase or a sale. Only an upload or a mailed file can change it. */
      direction: 'inbound' | 'outbound';
      /** Default `invoice`. A credit note's amounts may be positive. */
      kind?: 'invoice' | 'credit_note';
      party: { name?: string | null; taxId?: string | null };
      series?: string | null;
      number: string;
      issueDate: string;
      dueDate?: string | null;
      /** Default `EUR`. */
      currency?: string;
      taxes: {
        /** Default `vat`. */
        type?: 'vat' | 'igic' | 'ipsi' | 'surcharge' | 'other';
        /** In percent. */
        rate: string;
        /** A decimal with a point. */
        base: string;
        /** Default: from the base and the rate. */
        amount?: string;
      }[];
      withholding?: {
        /** In percent. */
        rate: string;
        /** A decimal with a point. */
        base?: string;
        /** A decimal with a point. */
        amount?: string;
      } | null;
      /** The account to pay into. */
      account?: string | null;
    };
    typedBy: string;
    typedAt: string;
  };
  UnknownCaller: {
    /** The pending peer's. */
    id: string;
    companyId: string;
    deviceId: string;
    declaredName: string | null;
    declaredTaxId?: string | null;
    remoteAddress: string | null;
  };
  UploadResults: { filed: number; known: number; refused: number; files: Schemas['UploadedFile'][] };
  UploadedFile: {
    /** The upload's name, or the file's path in the ZIP. */
    path: string | null;
    /** Its place in the ZIP, for `only`. Null for the upload itself. */
    entry: string | null;
    /** `known` if the company had these bytes already. */
    outcome: 'filed' | 'known' | 'refused';
    /** Two for an invoice between two of the companies. */
    documents: {
      id: string;
      companyId: string;
      direction: 'outbound' | 'inbound';
      isNew: boolean;
      warnings: (
        | 'account_changed'
        | 'duplicate_invoice'
        | 'already_sent'
        | 'number_reused'
        | 'seller_mismatch'
        | 'seller_unverified'
        | 'recipient_unverified'
        | 'buyer_mismatch'
        | 'signature_broken'
        | 'totals_mismatch'
        | 'invalid_tax_id'
        | 'incomplete'
      )[];
    }[];
    invoiceCount: number;
    firstInvoice: {
      format: 'facturae' | 'verifactu' | 'ubl' | 'cii' | 'ticketbai' | 'fatturapa' | 'edifact' | 'typed';
      kind: 'invoice' | 'credit_note' | 'cancellation';
      /** A proforma or a copy asks for no payment of its own, and belongs in no sum. */
      mark: 'proforma' | 'copy' | null;
      number: string | null;
      series: string | null;
      issueDate: string | null;
      currency: string | null;
      /** A decimal, with the digits and the sign that the invoice has. */
      total: string | null;
      /** A decimal, with the digits and the sign that the invoice has. */
      amountPayable: string | null;
      /** A decimal, signed so that a credit note subtracts. */
      net: string | null;
      /** A decimal, signed so that a credit note subtracts. */
      gross: string | null;
      sellerName: string | null;
      sellerTaxId: string | null;
      buyerName: string | null;
      buyerTaxId: string | null;
    } | null;
    noInvoiceReason: Schemas['NoInvoiceReason'] | null;
    /** The companies that its tax ids name, if it was refused or filed elsewhere. */
    otherCompanies: { id: string; name: string; taxId: string }[];
    problem: {
      code: string;
      detail: string;
      /** Of `invalid_zip`. */
      reason?: 'encrypted' | 'damaged' | 'too_large' | 'unsupported';
      limit?: number;
    } | null;
  };
  User: {
    id: string;
    email: string;
    name: string | null;
    role: string;
    /** Null for every company. */
    companyIds: string[] | null;
    /** True until the invitation has been used. */
    invited: boolean;
    /** Null once the invitation has been used, or has expired. */
    invitationExpiresAt: string | null;
    /** `password`, `oidc` or `ldap`. Null while invited. */
    signsInWith: string | null;
    twoStep: boolean;
    /** When the provider last vouched for its user. */
    confirmedAt: string | null;
    /** Why a provider's user has no access: `not_confirmed` or `no_group`. */
    accessEnded: string | null;
    createdAt: string;
  };
  UserPage: { data: Schemas['User'][]; nextCursor: string | null };
  WaitingMail: { id: string; companyId: string | null; from: string | null };
  WarningFacts: {
    /** The invoice's tax id. */
    found?: string;
    /** The company's or the peer's. */
    expected?: string;
    accounts?: string[];
    knownAccounts?: string[];
    differs?: 'date' | 'amount' | 'account';
    cause?: 'not_proved' | 'no_peer_tax_id' | 'claimed_tax_id' | 'other_tax_id' | 'other_name';
    mismatches?: { figure: string; stated: string; computed: string }[];
    taxIds?: string[];
    missing?: ('number' | 'issueDate' | 'total' | 'seller' | 'buyer')[];
  };
  Webhook: {
    id: string;
    url: string;
    events: string[] | null;
    companyId: string | null;
    contentTypes: string[] | null;
    ordered: boolean;
    headerNames: string[];
    enabled: boolean;
    /** `gone` after a 410, `failing` after five days of it, or `manual`. */
    disabledReason: string | null;
    failingSince: string | null;
    heldUntil: string | null;
    /** In its queue: not tried yet, or to be tried again. */
    waitingCalls: number;
    /** Given up, or raised while it was disabled. `recover` sends them. */
    missedCalls: number;
    /** When the oldest event that is waiting or missed happened. */
    owedSince: string | null;
    /** For each earlier secret that still signs, newest first. */
    previousSecretsExpireAt: string[];
    createdAt: string;
  };
  WebhookAttempt: {
    id: string;
    eventId: string;
    eventType: string;
    documentId: string | null;
    /** `succeeded`, `retrying`, or `failed` when no retry is left. */
    outcome: string;
    statusCode: number | null;
    /** The first 1,024 bytes of the answer's body. Null for a signed-in viewer. */
    response: string | null;
    /** Why no status came. */
    error: string | null;
    durationMs: number;
    at: string;
    nextAttemptAt: string | null;
  };
  WebhookAttemptPage: { data: Schemas['WebhookAttempt'][]; nextCursor: string | null };
  WebhookDisabledEvent: { type: 'webhook.disabled'; timestamp: string; data: Schemas['DisabledWebhook'] };
  WebhookPage: { data: Schemas['Webhook'][]; nextCursor: string | null };
  WebhookTestEvent: { type: 'webhook.test'; timestamp: string; data: Schemas['TestedWebhook'] };
  WebhookWithSecret: {
    id: string;
    url: string;
    events: string[] | null;
    companyId: string | null;
    contentTypes: string[] | null;
    ordered: boolean;
    headerNames: string[];
    enabled: boolean;
    /** `gone` after a 410, `failing` after five days of it, or `manual`. */
    disabledReason: string | null;
    failingSince: string | null;
    heldUntil: string | null;
    /** In its queue: not tried yet, or to be tried again. */
    waitingCalls: number;
    /** Given up, or raised while it was disabled. `recover` sends them. */
    missedCalls: number;
    /** When the oldest event that is waiting or missed happened. */
    owedSince: string | null;
    /** For each earlier secret that still signs, newest first. */
    previousSecretsExpireAt: string[];
    createdAt: string;
    secret: string;
  };
  Worklist: {
    today: string;
    year: number;
    quarter: number;
    /** Some invoices are still being counted, as after an upgrade or a large import. Ask again. */
    isBehind: boolean;
    /** `GET /v1/invoices?line=` lists each. Those about paying and collecting add up what is outstanding. */
    lines: Schemas['WorklistLines'];
    /** When the oldest invoice to answer came. */
    waitingSince: string | null;
    /** Uploaded or mailed documents whose facts must be typed. */
    untyped: number;
    /** Documents whose delivery has failed, and has not been dismissed. */
    failed: number;
    /** The quarter's sales. */
    issued: Schemas['WorklistLine'];
    /** The quarter's purchases. */
    received: Schemas['WorklistLine'];
    clients: { count: number; silent: number; closed: number };
  };
  WorklistClient: {
    id: string;
    name: string;
    taxId: string | null;
    /** The quarter has no invoice of it, and no file of it waits to be typed. */
    isSilent: boolean;
    /** Its quarter has been closed. */
    isClosed: boolean;
    /** `GET /v1/invoices?line=` lists each. Those about paying and collecting add up what is outstanding. */
    lines: Schemas['WorklistLines'];
    /** When the oldest invoice to answer came. */
    waitingSince: string | null;
    /** Uploaded or mailed documents whose facts must be typed. */
    untyped: number;
    /** Documents whose delivery has failed, and has not been dismissed. */
    failed: number;
    /** The quarter's sales. */
    issued: Schemas['WorklistLine'];
    /** The quarter's purchases. */
    received: Schemas['WorklistLine'];
  };
  WorklistClientPage: {
    data: Schemas['WorklistClient'][];
    nextCursor: string | null;
    count: number;
    /** Some invoices are still being counted, as after an upgrade or a large import. Ask again. */
    isBehind: boolean;
  };
  WorklistLine: {
    count: number;
    sums: {
      /** Null for invoices that name none. */
      currency: string | null;
      /** A decimal, signed so that a credit note subtracts. */
      amount: string;
    }[];
  };
  WorklistLines: {
    to_answer: Schemas['WorklistLine'];
    answer_overdue: Schemas['WorklistLine'];
    warned: Schemas['WorklistLine'];
    to_pay: Schemas['WorklistLine'];
    pay_soon: Schemas['WorklistLine'];
    pay_overdue: Schemas['WorklistLine'];
    to_collect: Schemas['WorklistLine'];
    collect_overdue: Schemas['WorklistLine'];
    rejected: Schemas['WorklistLine'];
    unanswered: Schemas['WorklistLine'];
    undelivered: Schemas['WorklistLine'];
    to_report: Schemas['WorklistLine'];
    report_overdue: Schemas['WorklistLine'];
    reported_late: Schemas['WorklistLine'];
    after_closing: Schemas['WorklistLine'];
  };
  WorklistMail: {
    /** `daily` is on working days, and `weekly` on the week's first. */
    frequency: 'never' | 'daily' | 'weekly';
    /** Of the mail. */
    language: 'en' | 'es';
    /** From when it goes, as HH:MM in `timeZone`. */
    time: string;
    /** The tenant's. */
    timeZone: string;
    /** Why no mail can go, whatever is chosen. */
    obstacle: 'no_mail_server' | 'unusable_address' | null;
  };
}

export interface Operations {
  /** This description */
  getOpenApi: { answer: unknown };
  /** Whether the process is alive */
  getHealth: { answer: Schemas['Health'] };
  /** Whether documents can be accepted */
  getReadiness: { answer: Schemas['Readiness'] };
  /** Metrics as Prometheus text */
  getMetrics: { answer: string };
  /** Send a document. 202 means that it is committed to disk */
  sendDocument: {
    query?: {
      /** A company's id, Device ID or tax id. Not needed when there is only one company. */
      from?: string;
      /** A peer's id, Device ID, e-mail address or tax id. Without it, the one peer whose tax id is the invoice's buyer. */
      to?: string;
      /** The id of the document that this one answers. `from` and `to` are then not needed. */
      replyTo?: string;
      filename?: string;
      /** Your program's own, such as its record's id. The partner is not told it. */
      reference?: string;
      /** Stores nothing, and answers 200 with what would be sent. */
      dryRun?: boolean;
      /** Refuses a document that a dry run would warn of. */
      strict?: boolean;
      /** How long to keep trying. Default 1209600. */
      ttlSeconds?: number;
    };
    body: Bytes;
    dryRunAnswer: Schemas['SendCheck'];
    answer: Schemas['Document'];
  };
  /** List documents, newest first unless sorted otherwise */
  listDocuments: {
    query?: {
      direction?: 'outbound' | 'inbound';
      status?: 'queued' | 'delivered' | 'failed' | 'cancelled' | 'filed' | 'received';
      companyId?: string;
      /** Words to find in the file name, reference, invoice numbers, parties, tax ids and totals; or a whole document id or Device ID. */
      q?: string;
      /** The peer that it went to or came from. */
      peerDeviceId?: string;
      /** That peer by its id, on any channel. */
      peerId?: string;
      channel?: 'zcatp2p' | 'email' | 'as2' | 'upload';
      /** The mail that it came with. */
      mailId?: string;
      /** No invoice could be read from it, and none has been typed. */
      untyped?: boolean;
      /** An upload, or a file that came by mail. */
      noTransport?: boolean;
      /** The document that it answers. */
      replyTo?: string;
      /** When it was accepted or received: a time, or a day in `timeZone`. */
      createdFrom?: string;
      /** Inclusive, as every range is. */
      createdTo?: string;
      /** For those two days, and for an export's times. Default: UTC. */
      timeZone?: string;
      /** Part of an invoice's series and number. */
      number?: string;
      /** Part of the seller's or the buyer's name. */
      party?: string;
      /** The seller's or the buyer's. */
      taxId?: string;
      /** An invoice's earliest date. */
      issuedFrom?: string;
      /** An invoice's latest date. */
      issuedTo?: string;
      /** An invoice's least total, in its own currency. */
      minTotal?: string;
      /** An invoice's greatest total. */
      maxTotal?: string;
      invoiceStatus?: 'pending' | 'accepted' | 'rejected' | 'paid';
      /** An invoice with this warning, or with any. */
      warning?:
        | 'any'
        | 'account_changed'
        | 'duplicate_invoice'
        | 'already_sent'
        | 'number_reused'
        | 'seller_mismatch'
        | 'seller_unverified'
        | 'recipient_unverified'
        | 'buyer_mismatch'
        | 'signature_broken'
        | 'totals_mismatch'
        | 'invalid_tax_id'
        | 'incomplete';
      /** The id of the API key or the user that sent it. */
      sentBy?: string;
      /** `false` leaves out the documents that carry an invoice's status; `true` lists only those. */
      statusMessages?: boolean;
      dismissed?: boolean;
      legalHold?: boolean;
      recovered?: boolean;
      /** Recovered, and not yet looked at. */
      unreviewed?: boolean;
      /** The whole reference. `q` finds a part. */
      reference?: string;
      /** `false` lists what is not yet booked: received, and no status message, discarded or unreviewed. */
      booked?: boolean;
      /** Lists have both kinds by default. Exports leave tests out. */
      test?: boolean;
      /** Default `createdAt`. Documents that have no issue date or total come last. */
      sort?: 'createdAt' | 'issueDate' | 'total';
      /** Default `desc`. */
      order?: 'asc' | 'desc';
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
    };
    answer: Schemas['DocumentPage'];
  };
  /** Count the documents that a list with these filters has */
  countDocuments: {
    query?: {
      direction?: 'outbound' | 'inbound';
      status?: 'queued' | 'delivered' | 'failed' | 'cancelled' | 'filed' | 'received';
      companyId?: string;
      /** Words to find in the file name, reference, invoice numbers, parties, tax ids and totals; or a whole document id or Device ID. */
      q?: string;
      /** The peer that it went to or came from. */
      peerDeviceId?: string;
      /** That peer by its id, on any channel. */
      peerId?: string;
      channel?: 'zcatp2p' | 'email' | 'as2' | 'upload';
      /** The mail that it came with. */
      mailId?: string;
      /** No invoice could be read from it, and none has been typed. */
      untyped?: boolean;
      /** An upload, or a file that came by mail. */
      noTransport?: boolean;
      /** The document that it answers. */
      replyTo?: string;
      /** When it was accepted or received: a time, or a day in `timeZone`. */
      createdFrom?: string;
      /** Inclusive, as every range is. */
      createdTo?: string;
      /** For those two days, and for an export's times. Default: UTC. */
      timeZone?: string;
      /** Part of an invoice's series and number. */
      number?: string;
      /** Part of the seller's or the buyer's name. */
      party?: string;
      /** The seller's or the buyer's. */
      taxId?: string;
      /** An invoice's earliest date. */
      issuedFrom?: string;
      /** An invoice's latest date. */
      issuedTo?: string;
      /** An invoice's least total, in its own currency. */
      minTotal?: string;
      /** An invoice's greatest total. */
      maxTotal?: string;
      invoiceStatus?: 'pending' | 'accepted' | 'rejected' | 'paid';
      /** An invoice with this warning, or with any. */
      warning?:
        | 'any'
        | 'account_changed'
        | 'duplicate_invoice'
        | 'already_sent'
        | 'number_reused'
        | 'seller_mismatch'
        | 'seller_unverified'
        | 'recipient_unverified'
        | 'buyer_mismatch'
        | 'signature_broken'
        | 'totals_mismatch'
        | 'invalid_tax_id'
        | 'incomplete';
      /** The id of the API key or the user that sent it. */
      sentBy?: string;
      /** `false` leaves out the documents that carry an invoice's status; `true` lists only those. */
      statusMessages?: boolean;
      dismissed?: boolean;
      legalHold?: boolean;
      recovered?: boolean;
      /** Recovered, and not yet looked at. */
      unreviewed?: boolean;
      /** The whole reference. `q` finds a part. */
      reference?: string;
      /** `false` lists what is not yet booked: received, and no status message, discarded or unreviewed. */
      booked?: boolean;
      /** Lists have both kinds by default. Exports leave tests out. */
      test?: boolean;
    };
    answer: Schemas['CountDocumentsAnswer'];
  };
  /** Read a document */
  getDocument: { params: { id: string }; answer: Schemas['Document'] };
  /** Download the original bytes */
  getDocumentContent: { params: { id: string }; answer: string };
  /** What has happened to it, oldest first */
  listDocumentAttempts: {
    params: { id: string };
    query?: {
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
      /** One or several, with commas between: retrying, delivered, failed, cancelled, requeued, resend_failed. */
      outcome?: string;
    };
    answer: Schemas['DocumentAttemptPage'];
  };
  /** The receiver's signed receipt */
  getDocumentReceipt: { params: { id: string }; answer: Schemas['DocumentReceipt'] };
  /** Queue a failed document again, or try a queued one now */
  retryDocument: { params: { id: string }; answer: Schemas['Document'] };
  /** Queue failed documents again, in their first order: those named, or all of a company or a peer */
  retryDocuments: { body: Schemas['RetryDocumentsBody']; answer: Schemas['RetryDocumentsAnswer'] };
  /** Cancel it, if it cannot have reached the peer */
  cancelDocument: { params: { id: string }; answer: Schemas['Document'] };
  /** Try again to read the invoices of a document from which none could be read */
  readDocumentAgain: { params: { id: string }; answer: Schemas['Document'] };
  /** Say that its failure needs no more attention */
  dismissDocument: { params: { id: string }; answer: Schemas['Document'] };
  /** Undo a dismissal */
  undismissDocument: { params: { id: string }; answer: Schemas['Document'] };
  /** Keep its content whatever the retention */
  holdDocument: { params: { id: string }; answer: Schemas['Document'] };
  /** Lift the legal hold */
  releaseDocument: { params: { id: string }; answer: Schemas['Document'] };
  /** Mark a received document as booked. If it was booked under another reference, this is refused */
  bookDocument: { params: { id: string }; body: Schemas['BookDocumentBody']; answer: Schemas['Document'] };
  /** Undo a booking, with its reference */
  unbookDocument: { params: { id: string }; answer: Schemas['Document'] };
  /** Mark an invoice as accepted, rejected or paid. Over zcatp2p, its sender is told */
  setInvoiceStatus: { params: { id: string }; body: Schemas['SetInvoiceStatusBody']; answer: Schemas['Document'] };
  /** Read a whole invoice: its summary, parties, lines, taxes and payment */
  getInvoice: {
    params: {
      id: string;
      /** Its place in the document's `invoices`. */
      index: number;
    };
    answer: Schemas['Invoice'];
  };
  /** Download an invoice as a PDF, marked as a copy for reading */
  getInvoicePdf: {
    params: {
      id: string;
      /** Its place in the document's `invoices`. */
      index: number;
    };
    query?: {
      /** en or es, alone or with a region such as es-MX. Default: en. */
      locale?: string;
    };
    answer: string;
  };
  /** Download a file that is embedded in an invoice */
  getInvoiceAttachment: {
    params: {
      id: string;
      /** Its place in the document's `invoices`. */
      index: number;
      /** Its place in the invoice's `attachments`. */
      attachment: number;
    };
    answer: string;
  };
  /** The original bytes for a browser's PDF viewer: inline, and typed as a PDF whatever they are */
  getDocumentAsPdf: { params: { id: string }; answer: string };
  /** List invoices, each once however often it was stored, with their count and sums */
  listInvoices: {
    query?: {
      companyId?: string;
      side?: 'issued' | 'received';
      /** Those on this line of the worklist. */
      line?:
        | 'to_answer'
        | 'answer_overdue'
        | 'warned'
        | 'to_pay'
        | 'pay_soon'
        | 'pay_overdue'
        | 'to_collect'
        | 'collect_overdue'
        | 'rejected'
        | 'unanswered'
        | 'undelivered'
        | 'to_report'
        | 'report_overdue'
        | 'reported_late'
        | 'after_closing';
      /** One or several, with commas between: pending, accepted, rejected, paid. */
      status?: string;
      /** One or several, with commas between: invoice, credit_note, cancellation. */
      kind?: string;
      /** One or several, with commas between: zcatp2p, email, as2, upload. */
      channel?: string;
      /** One or several, with commas between: any, none, account_changed, duplicate_invoice, already_sent, number_reused, seller_mismatch, seller_unverified, recipient_unverified, buyer_mismatch, signature_broken, totals_mismatch, invalid_tax_id, incomplete. */
      warning?: string;
      /** Words of the other party's name, or a part of its tax id. */
      party?: string;
      /** The other party's. */
      taxId?: string;
      /** A part of its series and number. */
      number?: string;
      currency?: string;
      issuedFrom?: string;
      issuedTo?: string;
      dueFrom?: string;
      dueTo?: string;
      /** Of the VAT books. */
      year?: number;
      quarter?: number;
      /** Something is left to pay, or to refund. */
      outstanding?: boolean;
      /** Lists those that are in no sum, in place of the others. */
      leftOut?:
        | 'any'
        | 'copy'
        | 'proforma'
        | 'annulled'
        | 'cancelled'
        | 'cancellation'
        | 'amendment'
        | 'number_reused'
        | 'unproved';
      /** With commas between. */
      ids?: string;
      /** Default `issueDate`. */
      sort?: 'issueDate' | 'dueDate' | 'arrivedOn' | 'gross' | 'outstanding' | 'party' | 'number';
      /** Default `desc`. */
      order?: 'asc' | 'desc';
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
    };
    answer: Schemas['InvoiceBalancePage'];
  };
  /** Accept several invoices, mark them as paid or record their collection, with an outcome for each */
  actOnInvoices: { body: Schemas['ActOnInvoicesBody']; answer: Schemas['ActOnInvoicesAnswer'] };
  /** Read an invoice's row of the list, with its payments and what is outstanding */
  getInvoiceBalance: { params: { id: string; index: number }; answer: Schemas['InvoiceBalance'] };
  /** Record a payment. Over zcatp2p, the seller is told */
  addPayment: {
    params: { id: string; index: number };
    body: Schemas['AddPaymentBody'];
    answer: Schemas['InvoiceBalance'];
  };
  /** Take a payment back. Over zcatp2p, the seller is told */
  deletePayment: { params: { id: string; index: number; paymentId: string }; answer: Schemas['InvoiceBalance'] };
  /** Record that a sale was collected, in part or in full. Nobody is told */
  addCollection: {
    params: { id: string; index: number };
    body: Schemas['AddCollectionBody'];
    answer: Schemas['InvoiceBalance'];
  };
  /** Take a collection back */
  deleteCollection: { params: { id: string; index: number; paymentId: string }; answer: Schemas['InvoiceBalance'] };
  /** List a sale's reminders, and what another would say */
  listReminders: { params: { id: string; index: number }; answer: Schemas['Reminders'] };
  /** Mail the customer a reminder of what is outstanding, at most once a day */
  sendReminder: {
    params: { id: string; index: number };
    body: Schemas['SendReminderBody'];
    answer: Schemas['SendReminderAnswer'];
  };
  /** What needs doing, for one company or for all */
  getWorklist: {
    query?: {
      companyId?: string;
      /** This and `quarter` are the present ones by default. */
      year?: number;
      quarter?: number;
    };
    answer: Schemas['Worklist'];
  };
  /** The worklist with a row for each company */
  listWorklistClients: {
    query?: {
      companyId?: string;
      /** This and `quarter` are the present ones by default. */
      year?: number;
      quarter?: number;
      /** Part of a name or tax id, whatever its case and accents, or the start of a Device ID. */
      q?: string;
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
      silent?: boolean;
      closed?: boolean;
      /** Default `name`. `urgency` starts with the most that is overdue or doubtful, and then to answer or type. */
      sort?: 'name' | 'urgency';
    };
    answer: Schemas['WorklistClientPage'];
  };
  /** How often you are mailed your worklist */
  getWorklistMail: { answer: Schemas['WorklistMail'] };
  /** Have your worklist mailed to you, or stop that */
  changeWorklistMail: { body: Schemas['ChangeWorklistMailBody']; answer: Schemas['WorklistMail'] };
  /** The VAT books' totals by rate, and what is missing or doubtful */
  getBook: { params: { id: string }; query: { year: number; quarter: number }; answer: Schemas['Book'] };
  /** A company's VAT books as XLSX, from 1 January to the end of a quarter */
  exportBooks: { query: { companyId: string; year: number; quarter: number }; answer: string };
  /** Record what a quarter holds. What comes for it later is flagged */
  closeQuarter: { params: { id: string }; body: Schemas['CloseQuarterBody']; answer: Schemas['Book'] };
  /** Forget what a closed quarter held */
  reopenQuarter: { params: { id: string }; body: Schemas['ReopenQuarterBody']; answer: Schemas['Book'] };
  /** What a company's books say where its invoices cannot */
  getBookSettings: { params: { id: string }; answer: Schemas['BookSettings'] };
  /** Replace them. One that is left out gets its default */
  setBookSettings: { params: { id: string }; body: Schemas['SetBookSettingsBody']; answer: Schemas['BookSettings'] };
  /** An invoice's rows of the books, and what users have chosen for it */
  getInvoiceInBook: { params: { id: string; index: number }; answer: Schemas['InvoiceInBook'] };
  /** Replace those choices. `{}` takes them all back */
  setBookChoices: {
    params: { id: string; index: number };
    body: Schemas['SetBookChoicesBody'];
    answer: Schemas['InvoiceInBook'];
  };
  /** Say that a received invoice really is from its seller */
  confirmSeller: {
    params: { id: string; index: number };
    body: Schemas['ConfirmSellerBody'];
    answer: Schemas['Document'];
  };
  /** Say that its accounts really are the seller's */
  confirmAccounts: { params: { id: string; index: number }; answer: Schemas['Document'] };
  /** Take that confirmation back */
  unconfirmAccounts: { params: { id: string; index: number }; answer: Schemas['Document'] };
  /** File a document with no transport. The same bytes again get 200, and a ZIP of several files gets 207 */
  uploadDocument: {
    params: { id: string };
    query?: {
      filename?: string;
      /** For a file in which no tax id is the company's. Default `inbound`, a purchase. */
      direction?: 'inbound' | 'outbound';
      /** `false` files a ZIP whole, as one document. */
      unpack?: boolean;
      /** Refuses a file whose tax ids are another company's, and not the chosen one's. */
      strict?: boolean;
      /** For a file that somebody else handed in: it is filed as a guest's upload would be. */
      unverified?: boolean;
    };
    body: Bytes;
    answer: Schemas['Document'] | Schemas['UploadResults'];
  };
  /** File a file, or each file of a ZIP, in the companies whose tax ids it has, or in a chosen one */
  uploadFiles: {
    query?: {
      /** Without it, each file's tax ids decide. */
      companyId?: string;
      filename?: string;
      /** For a file in which no tax id is the company's. Default `inbound`, a purchase. */
      direction?: 'inbound' | 'outbound';
      /** `false` files a ZIP whole, as one document. */
      unpack?: boolean;
      /** Refuses a file whose tax ids are another company's, and not the chosen one's. */
      strict?: boolean;
      /** For a file that somebody else handed in: it is filed as a guest's upload would be. */
      unverified?: boolean;
      /** Files only these of a ZIP: the `entry` of each in an earlier answer, with commas between them. */
      only?: string;
    };
    body: Bytes;
    /** A result for each file. Any of them, or all, may have been refused. */
    answer: Schemas['UploadResults'];
  };
  /** Read what was typed for it */
  getTypedInvoice: { params: { id: string }; answer: Schemas['TypedInvoice'] };
  /** Type or correct the facts of a file from which no invoice can be read. Totals are computed */
  typeInvoice: { params: { id: string }; body: Schemas['TypeInvoiceBody']; answer: Schemas['Document'] };
  /** Take the typed facts away */
  untypeInvoice: { params: { id: string }; answer: Schemas['Document'] };
  /** Make an upload or a mailed file count for nothing */
  discardDocument: { params: { id: string }; answer: Schemas['Document'] };
  /** Undo a discard */
  restoreDocument: { params: { id: string }; answer: Schemas['Document'] };
  /** Find a seller or a buyer among its peers and its earlier invoices */
  listKnownParties: {
    params: { id: string };
    query?: {
      /** Part of a name or tax id. */
      q?: string;
    };
    answer: Schemas['ListKnownPartiesAnswer'];
  };
  /** Its attempts, its webhook calls and its invoices' statuses, oldest first */
  getDocumentTimeline: { params: { id: string }; answer: Schemas['DocumentTimeline'] };
  /** A sealed ZIP with the original, the receipt and the sender’s signature or the AS2 message and MDN, the certificates and the timeline, for `valija verify` */
  getDocumentEvidence: { params: { id: string }; answer: string };
  /** Make a link with which a customer reads and answers a sent or filed document */
  createGuestLink: { params: { id: string }; body: Schemas['CreateGuestLinkBody']; answer: Schemas['NewGuestLink'] };
  /** List a document's links, newest first, with those that mails have carried */
  listGuestLinks: {
    params: { id: string };
    query?: {
      /** `closed`: its company is retired, or its document is cancelled, discarded or no sale. */
      state?: 'active' | 'expired' | 'revoked' | 'closed';
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
    };
    answer: Schemas['GuestLinkPage'];
  };
  /** Make a link through which a supplier, or the company itself, uploads files */
  createUploadLink: { params: { id: string }; body: Schemas['CreateUploadLinkBody']; answer: Schemas['NewGuestLink'] };
  /** List a company's upload links, newest first */
  listUploadLinks: {
    params: { id: string };
    query?: {
      /** `closed`: its company is retired, or its document is cancelled, discarded or no sale. */
      state?: 'active' | 'expired' | 'revoked' | 'closed';
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
    };
    answer: Schemas['GuestLinkPage'];
  };
  /** Revoke a link of either kind, at once and for good */
  revokeGuestLink: { params: { id: string }; answer: Schemas['GuestLink'] };
  /** A list of documents as CSV, with a row for each invoice that matches */
  exportDocuments: {
    query?: {
      direction?: 'outbound' | 'inbound';
      status?: 'queued' | 'delivered' | 'failed' | 'cancelled' | 'filed' | 'received';
      companyId?: string;
      /** Words to find in the file name, reference, invoice numbers, parties, tax ids and totals; or a whole document id or Device ID. */
      q?: string;
      /** The peer that it went to or came from. */
      peerDeviceId?: string;
      /** That peer by its id, on any channel. */
      peerId?: string;
      channel?: 'zcatp2p' | 'email' | 'as2' | 'upload';
      /** The mail that it came with. */
      mailId?: string;
      /** No invoice could be read from it, and none has been typed. */
      untyped?: boolean;
      /** An upload, or a file that came by mail. */
      noTransport?: boolean;
      /** The document that it answers. */
      replyTo?: string;
      /** When it was accepted or received: a time, or a day in `timeZone`. */
      createdFrom?: string;
      /** Inclusive, as every range is. */
      createdTo?: string;
      /** For those two days, and for an export's times. Default: UTC. */
      timeZone?: string;
      /** Part of an invoice's series and number. */
      number?: string;
      /** Part of the seller's or the buyer's name. */
      party?: string;
      /** The seller's or the buyer's. */
      taxId?: string;
      /** An invoice's earliest date. */
      issuedFrom?: string;
      /** An invoice's latest date. */
      issuedTo?: string;
      /** An invoice's least total, in its own currency. */
      minTotal?: string;
      /** An invoice's greatest total. */
      maxTotal?: string;
      invoiceStatus?: 'pending' | 'accepted' | 'rejected' | 'paid';
      /** An invoice with this warning, or with any. */
      warning?:
        | 'any'
        | 'account_changed'
        | 'duplicate_invoice'
        | 'already_sent'
        | 'number_reused'
        | 'seller_mismatch'
        | 'seller_unverified'
        | 'recipient_unverified'
        | 'buyer_mismatch'
        | 'signature_broken'
        | 'totals_mismatch'
        | 'invalid_tax_id'
        | 'incomplete';
      /** The id of the API key or the user that sent it. */
      sentBy?: string;
      /** `false` leaves out the documents that carry an invoice's status; `true` lists only those. */
      statusMessages?: boolean;
      dismissed?: boolean;
      legalHold?: boolean;
      recovered?: boolean;
      /** Recovered, and not yet looked at. */
      unreviewed?: boolean;
      /** The whole reference. `q` finds a part. */
      reference?: string;
      /** `false` lists what is not yet booked: received, and no status message, discarded or unreviewed. */
      booked?: boolean;
      /** Lists have both kinds by default. Exports leave tests out. */
      test?: boolean;
      /** Default `createdAt`. Documents that have no issue date or total come last. */
      sort?: 'createdAt' | 'issueDate' | 'total';
      /** Default `desc`. */
      order?: 'asc' | 'desc';
      /** The language of the Excel that will open it. Default: `Accept-Language`'s, else `en`. */
      locale?: 'es' | 'en';
    };
    answer: string;
  };
  /** The originals of up to 20000 documents as a ZIP, with their list as CSV */
  exportOriginals: {
    query?: {
      direction?: 'outbound' | 'inbound';
      status?: 'queued' | 'delivered' | 'failed' | 'cancelled' | 'filed' | 'received';
      companyId?: string;
      /** Words to find in the file name, reference, invoice numbers, parties, tax ids and totals; or a whole document id or Device ID. */
      q?: string;
      /** The peer that it went to or came from. */
      peerDeviceId?: string;
      /** That peer by its id, on any channel. */
      peerId?: string;
      channel?: 'zcatp2p' | 'email' | 'as2' | 'upload';
      /** The mail that it came with. */
      mailId?: string;
      /** No invoice could be read from it, and none has been typed. */
      untyped?: boolean;
      /** An upload, or a file that came by mail. */
      noTransport?: boolean;
      /** The document that it answers. */
      replyTo?: string;
      /** When it was accepted or received: a time, or a day in `timeZone`. */
      createdFrom?: string;
      /** Inclusive, as every range is. */
      createdTo?: string;
      /** For those two days, and for an export's times. Default: UTC. */
      timeZone?: string;
      /** Part of an invoice's series and number. */
      number?: string;
      /** Part of the seller's or the buyer's name. */
      party?: string;
      /** The seller's or the buyer's. */
      taxId?: string;
      /** An invoice's earliest date. */
      issuedFrom?: string;
      /** An invoice's latest date. */
      issuedTo?: string;
      /** An invoice's least total, in its own currency. */
      minTotal?: string;
      /** An invoice's greatest total. */
      maxTotal?: string;
      invoiceStatus?: 'pending' | 'accepted' | 'rejected' | 'paid';
      /** An invoice with this warning, or with any. */
      warning?:
        | 'any'
        | 'account_changed'
        | 'duplicate_invoice'
        | 'already_sent'
        | 'number_reused'
        | 'seller_mismatch'
        | 'seller_unverified'
        | 'recipient_unverified'
        | 'buyer_mismatch'
        | 'signature_broken'
        | 'totals_mismatch'
        | 'invalid_tax_id'
        | 'incomplete';
      /** The id of the API key or the user that sent it. */
      sentBy?: string;
      /** `false` leaves out the documents that carry an invoice's status; `true` lists only those. */
      statusMessages?: boolean;
      dismissed?: boolean;
      legalHold?: boolean;
      recovered?: boolean;
      /** Recovered, and not yet looked at. */
      unreviewed?: boolean;
      /** The whole reference. `q` finds a part. */
      reference?: string;
      /** `false` lists what is not yet booked: received, and no status message, discarded or unreviewed. */
      booked?: boolean;
      /** Lists have both kinds by default. Exports leave tests out. */
      test?: boolean;
      /** Default `createdAt`. Documents that have no issue date or total come last. */
      sort?: 'createdAt' | 'issueDate' | 'total';
      /** Default `desc`. */
      order?: 'asc' | 'desc';
      /** The language of the Excel that will open it. Default: `Accept-Language`'s, else `en`. */
      locale?: 'es' | 'en';
    };
    answer: string;
  };
  /** The active companies as CSV, in the shape that an import reads */
  exportCompaniesCsv: {
    query?: {
      /** The language of the Excel that will open it. Default: `Accept-Language`'s, else `en`. */
      locale?: 'es' | 'en';
    };
    answer: string;
  };
  /** The peers of one company, or of all, as CSV in the shape that an import reads */
  exportPeersCsv: {
    query?: {
      companyId?: string;
      /** The language of the Excel that will open it. Default: `Accept-Language`'s, else `en`. */
      locale?: 'es' | 'en';
    };
    answer: string;
  };
  /** A list of up to 100000 invoices as CSV, each once however often it was stored */
  exportInvoices: {
    query?: {
      companyId?: string;
      side?: 'issued' | 'received';
      /** Those on this line of the worklist. */
      line?:
        | 'to_answer'
        | 'answer_overdue'
        | 'warned'
        | 'to_pay'
        | 'pay_soon'
        | 'pay_overdue'
        | 'to_collect'
        | 'collect_overdue'
        | 'rejected'
        | 'unanswered'
        | 'undelivered'
        | 'to_report'
        | 'report_overdue'
        | 'reported_late'
        | 'after_closing';
      /** One or several, with commas between: pending, accepted, rejected, paid. */
      status?: string;
      /** One or several, with commas between: invoice, credit_note, cancellation. */
      kind?: string;
      /** One or several, with commas between: zcatp2p, email, as2, upload. */
      channel?: string;
      /** One or several, with commas between: any, none, account_changed, duplicate_invoice, already_sent, number_reused, seller_mismatch, seller_unverified, recipient_unverified, buyer_mismatch, signature_broken, totals_mismatch, invalid_tax_id, incomplete. */
      warning?: string;
      /** Words of the other party's name, or a part of its tax id. */
      party?: string;
      /** The other party's. */
      taxId?: string;
      /** A part of its series and number. */
      number?: string;
      currency?: string;
      issuedFrom?: string;
      issuedTo?: string;
      dueFrom?: string;
      dueTo?: string;
      /** Of the VAT books. */
      year?: number;
      quarter?: number;
      /** Something is left to pay, or to refund. */
      outstanding?: boolean;
      /** Lists those that are in no sum, in place of the others. */
      leftOut?:
        | 'any'
        | 'copy'
        | 'proforma'
        | 'annulled'
        | 'cancelled'
        | 'cancellation'
        | 'amendment'
        | 'number_reused'
        | 'unproved';
      /** With commas between. */
      ids?: string;
      /** Default `issueDate`. */
      sort?: 'issueDate' | 'dueDate' | 'arrivedOn' | 'gross' | 'outstanding' | 'party' | 'number';
      /** Default `desc`. */
      order?: 'asc' | 'desc';
      /** The language of the Excel that will open it. Default: `Accept-Language`'s, else `en`. */
      locale?: 'es' | 'en';
    };
    answer: string;
  };
  /** The originals of up to 20000 invoices as a ZIP, with each one's outcome as CSV */
  exportInvoiceOriginals: {
    query?: {
      companyId?: string;
      side?: 'issued' | 'received';
      /** Those on this line of the worklist. */
      line?:
        | 'to_answer'
        | 'answer_overdue'
        | 'warned'
        | 'to_pay'
        | 'pay_soon'
        | 'pay_overdue'
        | 'to_collect'
        | 'collect_overdue'
        | 'rejected'
        | 'unanswered'
        | 'undelivered'
        | 'to_report'
        | 'report_overdue'
        | 'reported_late'
        | 'after_closing';
      /** One or several, with commas between: pending, accepted, rejected, paid. */
      status?: string;
      /** One or several, with commas between: invoice, credit_note, cancellation. */
      kind?: string;
      /** One or several, with commas between: zcatp2p, email, as2, upload. */
      channel?: string;
      /** One or several, with commas between: any, none, account_changed, duplicate_invoice, already_sent, number_reused, seller_mismatch, seller_unverified, recipient_unverified, buyer_mismatch, signature_broken, totals_mismatch, invalid_tax_id, incomplete. */
      warning?: string;
      /** Words of the other party's name, or a part of its tax id. */
      party?: string;
      /** The other party's. */
      taxId?: string;
      /** A part of its series and number. */
      number?: string;
      currency?: string;
      issuedFrom?: string;
      issuedTo?: string;
      dueFrom?: string;
      dueTo?: string;
      /** Of the VAT books. */
      year?: number;
      quarter?: number;
      /** Something is left to pay, or to refund. */
      outstanding?: boolean;
      /** Lists those that are in no sum, in place of the others. */
      leftOut?:
        | 'any'
        | 'copy'
        | 'proforma'
        | 'annulled'
        | 'cancelled'
        | 'cancellation'
        | 'amendment'
        | 'number_reused'
        | 'unproved';
      /** With commas between. */
      ids?: string;
      /** Default `issueDate`. */
      sort?: 'issueDate' | 'dueDate' | 'arrivedOn' | 'gross' | 'outstanding' | 'party' | 'number';
      /** Default `desc`. */
      order?: 'asc' | 'desc';
      /** The language of the Excel that will open it. Default: `Accept-Language`'s, else `en`. */
      locale?: 'es' | 'en';
    };
    answer: string;
  };
  /** Every client's VAT books, doubts and originals as one ZIP, with a row for each client as CSV */
  exportQuarter: {
    query: {
      year: number;
      quarter: number;
      /** Only this client. */
      companyId?: string;
      /** Those of the `quarter`, which is the default; those since 1 January; or `none`. */
      originals?: 'quarter' | 'year' | 'none';
      /** The language of the Excel that will open it. Default: `Accept-Language`'s, else `en`. */
      locale?: 'es' | 'en';
    };
    answer: string;
  };
  /** Create companies from CSV or .xlsx, and with `update` change those that exist */
  importCompaniesCsv: {
    query?: {
      /** Say what would happen, and change nothing. */
      dryRun?: boolean;
      /** Also change those that exist. An empty cell changes nothing. */
      update?: boolean;
      /** What columns mean, by number: `1:name,4:ignore`. The others go by their headings. */
      columns?: string;
      /** Of a workbook. Default: the first with a header. */
      sheet?: number;
      /** 0 for none. Default: found by its headings. */
      headerRow?: number;
    };
    body: Bytes;
    answer: Schemas['ImportReport'];
  };
  /** Add or update peers from CSV or .xlsx, for one company or for each row's own */
  importPeersCsv: {
    query?: {
      companyId?: string;
      /** Say what would happen, and change nothing. */
      dryRun?: boolean;
      /** Also change those that exist. An empty cell changes nothing. */
      update?: boolean;
      /** What columns mean, by number: `1:name,4:ignore`. The others go by their headings. */
      columns?: string;
      /** Of a workbook. Default: the first with a header. */
      sheet?: number;
      /** 0 for none. Default: found by its headings. */
      headerRow?: number;
    };
    body: Bytes;
    answer: Schemas['ImportReport'];
  };
  /** List a file's columns, and suggest what each means. Nothing is stored */
  readImportColumns: {
    query?: {
      /** Default `companies`. */
      of?: 'companies' | 'peers';
      /** Of a workbook. Default: the first with a header. */
      sheet?: number;
      /** 0 for none. Default: found by its headings. */
      headerRow?: number;
    };
    body: Bytes;
    answer: Schemas['ImportColumns'];
  };
  /** Say whether a tax id is mistyped, and who has it already */
  getTaxIdCheck: {
    query?: {
      taxId?: string;
      /** A company's id, to look among its peers. */
      peersOf?: string;
    };
    answer: Schemas['TaxIdCheck'];
  };
  /** Counts of documents, and what needs attention */
  getOverview: { query?: { companyId?: string }; answer: Schemas['Overview'] };
  /** Volume and time to delivery for each hour in which anything happened, oldest first */
  getActivity: {
    query?: {
      companyId?: string;
      /** `false` leaves out the documents that carry an invoice's status. */
      statusMessages?: boolean;
      /** How far back. Default 30. */
      days?: number;
    };
    answer: Schemas['Activity'];
  };
  /** What a retention of so many days would erase now */
  previewRetention: { query: { days: number }; answer: Schemas['PreviewRetentionAnswer'] };
  /** Create a company, with a certificate and so a Device ID of its own */
  createCompany: { body: Schemas['CreateCompanyBody']; answer: Schemas['Company'] };
  /** List and count companies, oldest first or by name */
  listCompanies: {
    query?: {
      /** Part of a name or tax id, whatever its case and accents, or the start of a Device ID. */
      q?: string;
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
      /** Whatever its case and punctuation, and with or without its country prefix. */
      taxId?: string;
      /** A whole Device ID. */
      deviceId?: string;
      /** The whole name, whatever its case and accents. */
      name?: string;
      /** The whole address, whatever its case. */
      email?: string;
      /** Default `createdAt`, oldest first. `name` ignores case and accents. */
      sort?: 'createdAt' | 'name';
      /** Also finds companies that have been retired. */
      includeRetired?: boolean;
    };
    answer: Schemas['CompanyPage'];
  };
  /** Read a company */
  getCompany: {
    params: { id: string };
    query?: {
      /** Also finds companies that have been retired. */
      includeRetired?: boolean;
    };
    answer: Schemas['Company'];
  };
  /** Change a company */
  changeCompany: { params: { id: string }; body: Schemas['ChangeCompanyBody']; answer: Schemas['Company'] };
  /** Retire a company. Its queued documents fail; all its documents stay readable */
  deleteCompany: { params: { id: string }; answer: null };
  /** Give a company a port of its own, where callers that name no Device ID get this company */
  setCompanyPort: { params: { id: string }; body: Schemas['SetCompanyPortBody']; answer: Schemas['Company'] };
  /** Take its port away */
  deleteCompanyPort: { params: { id: string }; answer: Schemas['Company'] };
  /** Add a peer: a Device ID, an e-mail address or an AS2 partner */
  createPeer: { params: { id: string }; body: Schemas['CreatePeerBody']; answer: Schemas['Peer'] };
  /** List a company's peers */
  listPeers: {
    params: { id: string };
    query?: {
      /** Part of a name or tax id, whatever its case and accents, or the start of a Device ID. */
      q?: string;
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
      /** Whatever its case and punctuation, and with or without its country prefix. */
      taxId?: string;
      /** A whole Device ID. */
      deviceId?: string;
      /** The whole name, whatever its case and accents. */
      name?: string;
      /** The whole address, whatever its case. */
      email?: string;
      paused?: boolean;
      /** Only those on this channel. */
      channel?: string;
    };
    answer: Schemas['PeerPage'];
  };
  /** Read a peer, with its connection state */
  getPeer: { params: { id: string; peerId: string }; answer: Schemas['Peer'] };
  /** Change, pause or resume a peer */
  changePeer: { params: { id: string; peerId: string }; body: Schemas['ChangePeerBody']; answer: Schemas['Peer'] };
  /** Stop trusting a peer. Documents queued for it fail. One that an introducer vouches for is then ignored */
  deletePeer: { params: { id: string; peerId: string }; answer: null };
  /** How many documents are queued for a peer, and when the first expires */
  getPeerBacklog: { params: { id: string; peerId: string }; answer: Schemas['PeerBacklog'] };
  /** Have a worker try to reach it now, and tell each step */
  testPeer: { params: { id: string; peerId: string }; answer: Schemas['ConnectionTest'] };
  /** Send again all that was delivered since a time. The peer keeps only what it has lost */
  resendToPeer: {
    params: { id: string; peerId: string };
    body: Schemas['ResendToPeerBody'];
    answer: Schemas['ResendToPeerAnswer'];
  };
  /** Count what is queued for a peer, and would fail if it were deleted now */
  previewPeerRemoval: { params: { id: string; peerId: string }; answer: Schemas['PreviewPeerRemovalAnswer'] };
  /** Count what is queued for a peer, by what another channel would do to it now */
  previewChannelChange: { params: { id: string; peerId: string }; answer: Schemas['PreviewChannelChangeAnswer'] };
  /** Read a company's test partner */
  getTestPartner: { params: { id: string }; answer: Schemas['TestPartner'] };
  /** Give a company a test partner inside this gateway, or change how it behaves */
  setTestPartner: { params: { id: string }; body: Schemas['SetTestPartnerBody']; answer: Schemas['TestPartner'] };
  /** Remove the test partner. Its documents stay, marked as tests */
  deleteTestPartner: { params: { id: string }; answer: null };
  /** Have the test partner send the company an invoice */
  requestTestInvoice: { params: { id: string }; answer: Schemas['RequestTestInvoiceAnswer'] };
  /** Whether the peer has exactly what was exchanged with it, and what differs */
  getLedger: { params: { id: string; peerId: string }; answer: Schemas['Ledger'] };
  /** Compare the two ledgers now, or when the peer next connects */
  compareLedger: { params: { id: string; peerId: string }; answer: Schemas['Ledger'] };
  /** After an alarm: say that each side runs only once, and heal */
  resumeHealing: { params: { id: string; peerId: string }; answer: Schemas['Ledger'] };
  /** Let the peer have lost documents of any age, for 7 days */
  approveHealing: { params: { id: string; peerId: string }; answer: Schemas['Ledger'] };
  /** Withdraw that approval */
  withdrawHealingApproval: { params: { id: string; peerId: string }; answer: Schemas['Ledger'] };
  /** Say that the present differences need no more attention */
  dismissDifferences: { params: { id: string; peerId: string }; answer: Schemas['Ledger'] };
  /** Undo that dismissal */
  undismissDifferences: { params: { id: string; peerId: string }; answer: Schemas['Ledger'] };
  /** Fail a queued document now, even if the peer may have it, so that its lane moves on */
  giveUpDocument: { params: { id: string }; answer: Schemas['Document'] };
  /** Say that a recovered document has been looked at */
  reviewDocument: { params: { id: string }; answer: Schemas['Document'] };
  /** Undo a review */
  unreviewDocument: { params: { id: string }; answer: Schemas['Document'] };
  /** List Device IDs that called and are not trusted */
  listPendingPeers: {
    query?: {
      companyId?: string;
      /** List the ignored ones instead. */
      ignored?: boolean;
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
      /** A whole Device ID. */
      deviceId?: string;
    };
    answer: Schemas['PendingPeerPage'];
  };
  /** Read a pending peer */
  getPendingPeer: { params: { id: string }; answer: Schemas['PendingPeer'] };
  /** Forget it until it calls again */
  deletePendingPeer: { params: { id: string }; answer: null };
  /** Make it a peer. Check the Device ID with its owner first */
  acceptPendingPeer: { params: { id: string }; body: Schemas['AcceptPendingPeerBody']; answer: Schemas['Peer'] };
  /** Accept or ignore several. Those accepted keep their declared name, and their tax id as a claim */
  decideOnPendingPeers: { body: Schemas['DecideOnPendingPeersBody']; answer: Schemas['DecideOnPendingPeersAnswer'] };
  /** Hide it, however often it calls */
  ignorePendingPeer: { params: { id: string }; answer: Schemas['PendingPeer'] };
  /** Make a code with which one partner pairs with this company */
  createInvitation: { params: { id: string }; body: Schemas['CreateInvitationBody']; answer: Schemas['NewInvitation'] };
  /** List a company's invitations, newest first */
  listInvitations: {
    params: { id: string };
    query?: {
      state?: 'open' | 'used' | 'revoked' | 'expired';
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
    };
    answer: Schemas['InvitationPage'];
  };
  /** Read an invitation */
  getInvitation: { params: { id: string }; answer: Schemas['Invitation'] };
  /** Revoke an invitation that has not been used */
  revokeInvitation: { params: { id: string }; answer: Schemas['Invitation'] };
  /** Mail an open invitation's code, in the company's name. It counts against the mail rate */
  mailInvitation: { params: { id: string }; body: Schemas['MailInvitationBody']; answer: Schemas['MailResult'] };
  /** Read whom a partner's code names. It changes nothing, and calls nobody */
  previewInvitation: {
    params: { id: string };
    body: Schemas['PreviewInvitationBody'];
    answer: Schemas['InvitationPreview'];
  };
  /** Pair by a partner's code. If the inviter does not answer now, the peer has `awaitsInviter` */
  acceptInvitation: { params: { id: string }; body: Schemas['AcceptInvitationBody']; answer: Schemas['Peer'] };
  /** Stop waiting for an inviter. The peer is then as it was before its code: a mail peer, or none */
  giveUpInvitation: { params: { id: string; peerId: string }; answer: null };
  /** List the codes accepted here whose inviters have not answered yet, or have refused them */
  listAcceptedInvitations: {
    query?: {
      companyId?: string;
      peerId?: string;
      state?: 'waiting' | 'refused';
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
    };
    answer: Schemas['AcceptedInvitationPage'];
  };
  /** Take a refused code off the list */
  dismissRefusedInvitation: { params: { id: string }; answer: null };
  /** Look for a partner among your other companies and through introducers. It adds no peer */
  findParties: {
    params: { id: string };
    query?: {
      taxId?: string;
      deviceId?: string;
      /** One that it says it takes. */
      contentType?: string;
    };
    answer: Schemas['FoundParties'];
  };
  /** Make this company and another of yours each other's peers */
  pairCompanies: { params: { id: string }; body: Schemas['PairCompaniesBody']; answer: Schemas['PairedPeer'] };
  /** Set a company's AS2 id. The first time, this makes its URL and a certificate */
  setAs2Identity: { params: { id: string }; body: Schemas['SetAs2IdentityBody']; answer: Schemas['As2Identity'] };
  /** Read what partners need: the id, URL and certificate */
  getAs2Identity: { params: { id: string }; answer: Schemas['As2Identity'] };
  /** Switch AS2 off, and destroy its URL and keys. Documents for AS2 peers wait */
  deleteAs2Identity: { params: { id: string }; answer: null };
  /** Make a new URL. The old one stops working at once */
  rotateAs2Url: { params: { id: string }; answer: Schemas['As2Identity'] };
  /** Make or import a second certificate. It decrypts at once, and signs when it is chosen to */
  createAs2Certificate: {
    params: { id: string };
    body: Schemas['CreateAs2CertificateBody'];
    answer: Schemas['As2OwnCertificate'];
  };
  /** Download a certificate, without its key */
  getAs2CertificateFile: {
    params: { id: string; certificateId: string };
    query?: {
      /** Default `pem`. */
      format?: 'pem' | 'der';
    };
    answer: string;
  };
  /** Sign messages and MDNs with this certificate */
  signWithAs2Certificate: { params: { id: string; certificateId: string }; answer: Schemas['As2Identity'] };
  /** Destroy the key of the certificate that does not sign */
  deleteAs2Certificate: { params: { id: string; certificateId: string }; answer: null };
  /** Whether a company has AS2 on, and how many AS2 peers a change would affect */
  getAs2Summary: { params: { id: string }; answer: Schemas['As2Summary'] };
  /** Read a partner's certificate file, and store nothing */
  previewAs2Certificate: {
    params: { id: string };
    body: Schemas['PreviewAs2CertificateBody'];
    answer: Schemas['As2Certificate'];
  };
  /** Take in an IMAP folder's mail, for a company or for the firm. `username` defaults to `address` */
  createMailbox: { body: Schemas['CreateMailboxBody']; answer: Schemas['Mailbox'] };
  /** List mailboxes, oldest first */
  listMailboxes: {
    query?: {
      companyId?: string;
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
    };
    answer: Schemas['MailboxPage'];
  };
  /** Read a mailbox */
  getMailbox: { params: { id: string }; answer: Schemas['Mailbox'] };
  /** Change, pause or resume a mailbox. It connects again at once */
  changeMailbox: { params: { id: string }; body: Schemas['ChangeMailboxBody']; answer: Schemas['Mailbox'] };
  /** Stop reading a mailbox, and forget its secrets. What was taken in stays */
  deleteMailbox: { params: { id: string }; answer: null };
  /** Sign in and open the folder, and name the step that fails */
  testMailbox: { params: { id: string }; answer: Schemas['TestMailboxAnswer'] };
  /** List the mails that were taken in, newest first */
  listMails: {
    query?: {
      /** `waiting` for approval, in the `tray`, with a `problem` that needs attention, or any other without files. */
      state?: 'waiting' | 'tray' | 'problem' | 'no_files';
      /** It does not hide the tray, or problems that belong to no company. */
      companyId?: string;
      from?: string;
      /** Part of the sender, the subject or a file's name. */
      q?: string;
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
    };
    answer: Schemas['MailSummaryPage'];
  };
  /** Read a mail with its text. A document's `mailId` leads here */
  getMail: { params: { id: string }; answer: Schemas['Mail'] };
  /** Download a file that waits for approval or in the tray */
  getMailFileContent: {
    params: { id: string; fileId: string };
    query?: {
      /** For a browser's PDF viewer: inline, and typed as a PDF. */
      asPdf?: boolean;
    };
    answer: string;
  };
  /** File what waits of it for one company */
  approveMail: { params: { id: string }; body: Schemas['ApproveMailBody']; answer: Schemas['MailDecision'] };
  /** Discard what waits of it for one company, or in the tray. It stays in the mailbox */
  discardMail: { params: { id: string }; body: Schemas['DiscardMailBody']; answer: Schemas['MailDecision'] };
  /** Give a company the files that wait in the tray, or for another company */
  assignMail: { params: { id: string }; body: Schemas['AssignMailBody']; answer: Schemas['MailDecision'] };
  /** Fetch it from its mailbox again: after a problem, or for files that were left or discarded */
  fetchMailAgain: { params: { id: string }; body: Schemas['FetchMailAgainBody']; answer: null };
  /** Say that its problem needs no more attention */
  dismissMail: { params: { id: string }; answer: Schemas['MailSummary'] };
  /** Say that its problem needs attention */
  undismissMail: { params: { id: string }; answer: Schemas['MailSummary'] };
  /** List the addresses that are approved or blocked for a company. Its peers' addresses need no approval */
  listMailSenders: {
    params: { id: string };
    query?: {
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
    };
    answer: Schemas['MailSenderPage'];
  };
  /** Approve or block an address. What waits from it is filed or discarded */
  decideOnMailSender: {
    params: { id: string };
    body: Schemas['DecideOnMailSenderBody'];
    answer: Schemas['MailSender'];
  };
  /** Take an approval or a block back */
  forgetMailSender: { params: { id: string; senderId: string }; answer: null };
  /** Each worker's NAT and port mappings, and a page of companies with their announcements and relay */
  getNetwork: {
    query?: {
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
      /** Only this company. */
      companyId?: string;
    };
    answer: Schemas['Network'];
  };
  /** Where partners can reach a company */
  getCompanyAddresses: { params: { id: string }; answer: Schemas['CompanyAddresses'] };
  /** Test the connection to a peer of any tenant: by its id, or the first 5 with a Device ID or an e-mail address */
  testPeers: { body: Schemas['TestPeersBody']; answer: Schemas['TestPeersAnswer'] };
  /** Add an endpoint. Its secret is shown only here */
  createWebhook: { body: Schemas['CreateWebhookBody']; answer: Schemas['WebhookWithSecret'] };
  /** List endpoints */
  listWebhooks: {
    query?: {
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
      /** Only this company's, and those for all companies. */
      companyId?: string;
      enabled?: boolean;
    };
    answer: Schemas['WebhookPage'];
  };
  /** Read an endpoint */
  getWebhook: { params: { id: string }; answer: Schemas['Webhook'] };
  /** Change, disable or enable an endpoint */
  changeWebhook: { params: { id: string }; body: Schemas['ChangeWebhookBody']; answer: Schemas['Webhook'] };
  /** Delete an endpoint and its waiting calls */
  deleteWebhook: { params: { id: string }; answer: null };
  /** Get a new secret. Each earlier one also signs, for 24 hours from when it was replaced */
  rotateWebhookSecret: { params: { id: string }; answer: Schemas['WebhookWithSecret'] };
  /** List the calls made, newest first */
  listWebhookAttempts: {
    params: { id: string };
    query?: {
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
      /** One or several, with commas between: succeeded, retrying, failed. */
      outcome?: string;
      /** One or several, with commas between: document.received, document.delivered, document.failed, document.resend_failed, document.read, document.filed, document.changed, invoice.status_changed, mail.waiting, peer.diverged, peer.paired, peer.pending, peer.reconciled, peer.unpaired, peer.unreachable, retention.delayed, webhook.disabled, webhook.test. */
      eventType?: string;
      /** Only the calls of this event. */
      eventId?: string;
      /** Only the calls about this document. */
      documentId?: string;
      /** A time, or a day in `timeZone`. */
      from?: string;
      /** Likewise, and inclusive. */
      to?: string;
      /** For those two days. Default: UTC. */
      timeZone?: string;
    };
    answer: Schemas['WebhookAttemptPage'];
  };
  /** Send it a `webhook.test` event */
  testWebhook: { params: { id: string }; answer: Schemas['TestWebhookAnswer'] };
  /** Send it one event again */
  replayWebhookEvent: {
    params: { id: string };
    body: Schemas['ReplayWebhookEventBody'];
    answer: Schemas['QueuedCalls'];
  };
  /** How many calls would go out if it were recovered, or backfilled, now */
  previewRecovery: {
    params: { id: string };
    query: { since: string; backfill?: boolean };
    answer: Schemas['PreviewRecoveryAnswer'];
  };
  /** Send what failed, or came while it was disabled, since a time */
  recoverWebhookEvents: {
    params: { id: string };
    body: Schemas['RecoverWebhookEventsBody'];
    answer: Schemas['QueuedCalls'];
  };
  /** The same, also for events from before the endpoint existed */
  backfillWebhookEvents: {
    params: { id: string };
    body: Schemas['BackfillWebhookEventsBody'];
    answer: Schemas['QueuedCalls'];
  };
  /** Stop counting the events that it has missed. They stay in the feed, and can still be recovered */
  forgetMissedEvents: { params: { id: string }; answer: Schemas['ForgetMissedEventsAnswer'] };
  /** Follow the feed, oldest first. Going on from the cursor skips nothing */
  listEvents: {
    query?: {
      companyId?: string;
      /** Seconds to wait for an event when there is none yet. */
      wait?: number;
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before, or `latest` for what happens from now on. */
      cursor?: string;
      /** One or several, with commas between: document.received, document.delivered, document.failed, document.resend_failed, document.read, document.filed, document.changed, invoice.status_changed, mail.waiting, peer.diverged, peer.paired, peer.pending, peer.reconciled, peer.unpaired, peer.unreachable, retention.delayed, webhook.disabled, webhook.test. */
      type?: string;
      /** Only the events of this document and its invoices. */
      documentId?: string;
      /** A time, or a day in `timeZone`. */
      from?: string;
      /** Likewise, and inclusive. */
      to?: string;
      /** For those two days. Default: UTC. */
      timeZone?: string;
    };
    answer: Schemas['EventPage'];
  };
  /** Read an event */
  getEvent: { params: { id: string }; answer: Schemas['Event'] };
  /** Retire a company here, and get its identity, its peers and the keys of its documents under a passphrase */
  exportCompany: { params: { id: string }; body: Schemas['ExportCompanyBody']; answer: Schemas['ExportCompanyAnswer'] };
  /** Add a company that has a Device ID already: from an export, or from cert.pem and key.pem */
  importCompany: { body: Schemas['ImportCompanyBody']; answer: Schemas['Company'] };
  /** List the companies that were exported or deleted, oldest first */
  listRetiredCompanies: {
    query?: {
      /** Part of a name or tax id, whatever its case and accents, or the start of a Device ID. */
      q?: string;
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
    };
    answer: Schemas['RetiredCompanyPage'];
  };
  /** Read a retired company */
  getRetiredCompany: { params: { id: string }; answer: Schemas['RetiredCompany'] };
  /** Read the tenant's mail server, and which one is in effect */
  getTenantMailServer: { answer: Schemas['MailSetup'] };
  /** Set up the tenant's mail server, or change the fields that are given */
  setTenantMailServer: { body: Schemas['SetTenantMailServerBody']; answer: Schemas['MailSetup'] };
  /** Remove the tenant's mail server, with its secrets */
  deleteTenantMailServer: { answer: null };
  /** Send a test through the server that is in effect for the tenant's mail. It counts against the rate */
  testTenantMailServer: { body: Schemas['TestTenantMailServerBody']; answer: Schemas['MailResult'] };
  /** Read a company's mail server, and which one is in effect */
  getCompanyMailServer: { params: { id: string }; answer: Schemas['MailSetup'] };
  /** Set up a company's mail server, or change the fields that are given */
  setCompanyMailServer: {
    params: { id: string };
    body: Schemas['SetCompanyMailServerBody'];
    answer: Schemas['MailSetup'];
  };
  /** Remove a company's mail server, with its secrets */
  deleteCompanyMailServer: { params: { id: string }; answer: null };
  /** Send a test through the server that is in effect for a company's mail. It counts against the rate */
  testCompanyMailServer: {
    params: { id: string };
    body: Schemas['TestCompanyMailServerBody'];
    answer: Schemas['MailResult'];
  };
  /** Sign in, and get a cookie */
  signIn: { body: Schemas['SignInBody']; answer: Schemas['SignIn'] };
  /** Whom a one-time link is for, without using it up */
  readLink: { body: Schemas['ReadLinkBody']; answer: Schemas['ReadLinkAnswer'] };
  /** Set a password with the token after the # of a one-time link, and sign in */
  redeemLink: { body: Schemas['RedeemLinkBody']; answer: Schemas['SignIn'] };
  /** Who is signed in */
  getSignIn: { answer: Schemas['SignIn'] };
  /** Change your password, which signs you out everywhere else */
  changePassword: { body: Schemas['ChangePasswordBody']; answer: Schemas['SignIn'] };
  /** Revoke this cookie */
  signOut: { answer: null };
  /** Whether a password link can be mailed, and a tenant's provider */
  getSignInOptions: {
    query?: {
      /** Default: the only tenant. */
      tenantId?: string;
    };
    answer: Schemas['GetSignInOptionsAnswer'];
  };
  /** Start to sign in at a tenant's OpenID provider */
  startProviderSignIn: { body: Schemas['StartProviderSignInBody']; answer: Schemas['ProviderFlow'] };
  /** Sign in through a tenant's provider, and get a cookie */
  signInByProvider: { body: Schemas['SignInByProviderBody']; answer: Schemas['SignIn'] };
  /** Sign in through the provider from now on. It erases your password, and your groups decide your role */
  connectProvider: { body: Schemas['ConnectProviderBody']; answer: Schemas['SignIn'] };
  /** Get a secret for an authenticator app. Nothing changes until a code of it is confirmed */
  setUpTwoStep: { body: Schemas['SetUpTwoStepBody']; answer: Schemas['SetUpTwoStepAnswer'] };
  /** Turn two-step sign-in on, which signs you out everywhere else */
  turnOnTwoStep: { body: Schemas['TurnOnTwoStepBody']; answer: Schemas['RecoveryCodes'] };
  /** Replace your recovery codes */
  renewRecoveryCodes: { body: Schemas['RenewRecoveryCodesBody']; answer: Schemas['RecoveryCodes'] };
  /** Turn two-step sign-in off. If the tenant requires it, you must then set it up anew */
  turnOffTwoStep: { body: Schemas['TurnOffTwoStepBody']; answer: null };
  /** Turn off the two-step sign-in of another user, who has lost phone and recovery codes */
  resetTwoStep: { params: { id: string }; answer: null };
  /** How the tenant's users sign in */
  getSignInSettings: { answer: Schemas['SignInSettings'] };
  /** Require two-step sign-in of everyone who types a password, at once */
  changeSignInSettings: { body: Schemas['ChangeSignInSettingsBody']; answer: Schemas['SignInSettings'] };
  /** Set up the OpenID provider or directory, or replace its settings. Another issuer unties its users */
  setSignInProvider: { body: Schemas['SetSignInProviderBody']; answer: Schemas['SignInSettings'] };
  /** Remove the provider. Its users are signed out, and need a link to get a password */
  deleteSignInProvider: { answer: null };
  /** Test the provider, on or off, and see what a person would get. Nobody is signed in */
  testSignInProvider: { body: Schemas['TestSignInProviderBody']; answer: Schemas['ProviderTest'] };
  /** Have a password link mailed. The answer is the same whether or not the address has an account */
  requestPasswordLink: { body: Schemas['RequestPasswordLinkBody']; answer: Schemas['RequestPasswordLinkAnswer'] };
  /** Invite a user. If the link could not be mailed, pass it on yourself */
  inviteUser: { body: Schemas['InviteUserBody']; answer: Schemas['InvitedUser'] };
  /** List users */
  listUsers: {
    query?: {
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
      /** The whole address, whatever its case. */
      email?: string;
      /** One or several, with commas between: owner, member, viewer. */
      role?: string;
    };
    answer: Schemas['UserPage'];
  };
  /** Read a user */
  getUser: { params: { id: string }; answer: Schemas['User'] };
  /** Change a user, at once */
  changeUser: { params: { id: string }; body: Schemas['ChangeUserBody']; answer: Schemas['User'] };
  /** Delete a user */
  deleteUser: { params: { id: string }; answer: null };
  /** Make and mail a link that resets the password, or renews the invitation */
  createUserLink: {
    params: { id: string };
    query?: {
      /** Of the mail. Default: `en`. */
      language?: 'en' | 'es';
      /** False only makes the link. Default: true. */
      sendMail?: boolean;
    };
    answer: Schemas['MailedLink'];
  };
  /** Who changed or downloaded what, newest first */
  listAuditEntries: {
    query?: {
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
      /** A time, or a day in `timeZone`. */
      from?: string;
      /** Likewise, and inclusive. */
      to?: string;
      /** For those two days. Default: UTC. */
      timeZone?: string;
      /** One or several, with commas between. */
      action?: string;
      /** The user, API key or guest link that acted. */
      actorId?: string;
      /** What was acted on. */
      subjectId?: string;
      /** For the operator: only this tenant's entries. */
      tenantId?: string;
    };
    answer: Schemas['AuditEntryPage'];
  };
  /** Read an entry */
  getAuditEntry: { params: { id: string }; answer: Schemas['AuditEntry'] };
  /** Create a key. It is shown only here */
  createApiKey: { body: Schemas['CreateApiKeyBody']; answer: Schemas['NewApiKey'] };
  /** List keys */
  listApiKeys: {
    query?: {
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
      /** Only the keys that are limited to this company. */
      companyId?: string;
      /** One or several, with commas between: read, send, manage. */
      scope?: string;
    };
    answer: Schemas['ApiKeyPage'];
  };
  /** Read a key */
  getApiKey: { params: { id: string }; answer: Schemas['ApiKey'] };
  /** Rename a key */
  changeApiKey: { params: { id: string }; body: Schemas['ChangeApiKeyBody']; answer: Schemas['ApiKey'] };
  /** Revoke a key, at once */
  deleteApiKey: { params: { id: string }; answer: null };
  /** Read the API key's own tenant */
  getOwnTenant: { answer: Schemas['Tenant'] };
  /** Change its name, retention or calendar */
  changeOwnTenant: { body: Schemas['ChangeOwnTenantBody']; answer: Schemas['Tenant'] };
  /** Create a tenant. Its API key and the link for its owner are shown only here */
  createTenant: { body: Schemas['CreateTenantBody']; answer: Schemas['NewTenant'] };
  /** List tenants */
  listTenants: {
    query?: {
      /** Default 50. */
      limit?: number;
      /** The `nextCursor` of the page before. */
      cursor?: string;
      /** Part of a name, whatever its case and accents. */
      q?: string;
      /** The whole name, whatever its case and accents. */
      name?: string;
      suspended?: boolean;
    };
    answer: Schemas['TenantPage'];
  };
  /** Read a tenant */
  getTenant: { params: { id: string }; answer: Schemas['Tenant'] };
  /** Change, limit or suspend a tenant */
  changeTenant: { params: { id: string }; body: Schemas['ChangeTenantBody']; answer: Schemas['Tenant'] };
  /** Delete a tenant with all its companies, keys and documents, also those queued or under legal hold */
  deleteTenant: { params: { id: string }; answer: null };
  /** Count the documents that would be deleted with it */
  getTenantDocumentCounts: { params: { id: string }; answer: Schemas['TenantDocumentCounts'] };
  /** Give a tenant that has lost its keys a new one */
  createTenantApiKey: { params: { id: string }; body: Schemas['CreateTenantApiKeyBody']; answer: Schemas['NewApiKey'] };
  /** Make a link whose holder becomes an owner, under any e-mail address */
  createOwnerLink: { params: { id: string }; answer: Schemas['Link'] };
  /** Make a link that resets an owner's password and adds no owner, unless the tenant has none yet */
  createOwnerResetLink: { params: { id: string }; answer: Schemas['CreateOwnerResetLinkAnswer'] };
  /** The workers and the queues of the whole deployment */
  getDeployment: { answer: Schemas['Deployment'] };
  /** Pause or resume sending for every tenant */
  changeDeployment: { body: Schemas['ChangeDeploymentBody']; answer: Schemas['Deployment'] };
  /** Have the schedule make a backup now */
  requestBackup: { answer: Schemas['Backups'] };
}

export const ROUTES: Record<keyof Operations, Route> = {
  getOpenApi: { method: 'GET', path: '/openapi.json', isPublic: true },
  getHealth: { method: 'GET', path: '/healthz', isPublic: true },
  getReadiness: { method: 'GET', path: '/readyz', isPublic: true },
  getMetrics: { method: 'GET', path: '/metrics', givesBytes: true },
  sendDocument: { method: 'POST', path: '/v1/documents', takesBytes: true },
  listDocuments: { method: 'GET', path: '/v1/documents' },
  countDocuments: { method: 'GET', path: '/v1/documents/count' },
  getDocument: { method: 'GET', path: '/v1/documents/{id}' },
  getDocumentContent: { method: 'GET', path: '/v1/documents/{id}/content', givesBytes: true },
  listDocumentAttempts: { method: 'GET', path: '/v1/documents/{id}/attempts' },
  getDocumentReceipt: { method: 'GET', path: '/v1/documents/{id}/receipt' },
  retryDocument: { method: 'POST', path: '/v1/documents/{id}/retry' },
  retryDocuments: { method: 'POST', path: '/v1/documents/retry' },
  cancelDocument: { method: 'POST', path: '/v1/documents/{id}/cancel' },
  readDocumentAgain: { method: 'POST', path: '/v1/documents/{id}/read' },
  dismissDocument: { method: 'PUT', path: '/v1/documents/{id}/dismissal' },
  undismissDocument: { method: 'DELETE', path: '/v1/documents/{id}/dismissal' },
  holdDocument: { method: 'PUT', path: '/v1/documents/{id}/legal-hold' },
  releaseDocument: { method: 'DELETE', path: '/v1/documents/{id}/legal-hold' },
  bookDocument: { method: 'PUT', path: '/v1/documents/{id}/booking' },
  unbookDocument: { method: 'DELETE', path: '/v1/documents/{id}/booking' },
  setInvoiceStatus: { method: 'POST', path: '/v1/documents/{id}/invoice-status' },
  getInvoice: { method: 'GET', path: '/v1/documents/{id}/invoices/{index}' },
  getInvoicePdf: { method: 'GET', path: '/v1/documents/{id}/invoices/{index}/pdf', givesBytes: true },
  getInvoiceAttachment: {
    method: 'GET',
    path: '/v1/documents/{id}/invoices/{index}/attachments/{attachment}',
    givesBytes: true,
  },
  getDocumentAsPdf: { method: 'GET', path: '/v1/documents/{id}/content/pdf', givesBytes: true },
  listInvoices: { method: 'GET', path: '/v1/invoices' },
  actOnInvoices: { method: 'POST', path: '/v1/invoices/actions' },
  getInvoiceBalance: { method: 'GET', path: '/v1/documents/{id}/invoices/{index}/balance' },
  addPayment: { method: 'POST', path: '/v1/documents/{id}/invoices/{index}/payments' },
  deletePayment: { method: 'DELETE', path: '/v1/documents/{id}/invoices/{index}/payments/{paymentId}' },
  addCollection: { method: 'POST', path: '/v1/documents/{id}/invoices/{index}/collections' },
  deleteCollection: { method: 'DELETE', path: '/v1/documents/{id}/invoices/{index}/collections/{paymentId}' },
  listReminders: { method: 'GET', path: '/v1/documents/{id}/invoices/{index}/reminders' },
  sendReminder: { method: 'POST', path: '/v1/documents/{id}/invoices/{index}/reminders' },
  getWorklist: { method: 'GET', path: '/v1/worklist' },
  listWorklistClients: { method: 'GET', path: '/v1/worklist/clients' },
  getWorklistMail: { method: 'GET', path: '/v1/auth/worklist-mail' },
  changeWorklistMail: { method: 'PATCH', path: '/v1/auth/worklist-mail' },
  getBook: { method: 'GET', path: '/v1/companies/{id}/book' },
  exportBooks: { method: 'GET', path: '/v1/exports/books', givesBytes: true },
  closeQuarter: { method: 'POST', path: '/v1/companies/{id}/close-quarter' },
  reopenQuarter: { method: 'POST', path: '/v1/companies/{id}/reopen-quarter' },
  getBookSettings: { method: 'GET', path: '/v1/companies/{id}/book-settings' },
  setBookSettings: { method: 'PUT', path: '/v1/companies/{id}/book-settings' },
  getInvoiceInBook: { method: 'GET', path: '/v1/documents/{id}/invoices/{index}/book' },
  setBookChoices: { method: 'PUT', path: '/v1/documents/{id}/invoices/{index}/book' },
  confirmSeller: { method: 'POST', path: '/v1/documents/{id}/invoices/{index}/confirm-seller' },
  confirmAccounts: { method: 'PUT', path: '/v1/documents/{id}/invoices/{index}/confirmed-accounts' },
  unconfirmAccounts: { method: 'DELETE', path: '/v1/documents/{id}/invoices/{index}/confirmed-accounts' },
  uploadDocument: { method: 'POST', path: '/v1/companies/{id}/uploads', takesBytes: true },
  uploadFiles: { method: 'POST', path: '/v1/uploads', takesBytes: true },
  getTypedInvoice: { method: 'GET', path: '/v1/documents/{id}/typed-invoice' },
  typeInvoice: { method: 'PUT', path: '/v1/documents/{id}/typed-invoice' },
  untypeInvoice: { method: 'DELETE', path: '/v1/documents/{id}/typed-invoice' },
  discardDocument: { method: 'PUT', path: '/v1/documents/{id}/discard' },
  restoreDocument: { method: 'DELETE', path: '/v1/documents/{id}/discard' },
  listKnownParties: { method: 'GET', path: '/v1/companies/{id}/parties' },
  getDocumentTimeline: { method: 'GET', path: '/v1/documents/{id}/timeline' },
  getDocumentEvidence: { method: 'GET', path: '/v1/documents/{id}/evidence', givesBytes: true },
  createGuestLink: { method: 'POST', path: '/v1/documents/{id}/guest-links' },
  listGuestLinks: { method: 'GET', path: '/v1/documents/{id}/guest-links' },
  createUploadLink: { method: 'POST', path: '/v1/companies/{id}/upload-links' },
  listUploadLinks: { method: 'GET', path: '/v1/companies/{id}/upload-links' },
  revokeGuestLink: { method: 'DELETE', path: '/v1/guest-links/{id}' },
  exportDocuments: { method: 'GET', path: '/v1/exports/documents', givesBytes: true },
  exportOriginals: { method: 'GET', path: '/v1/exports/originals', givesBytes: true },
  exportCompaniesCsv: { method: 'GET', path: '/v1/exports/companies', givesBytes: true },
  exportPeersCsv: { method: 'GET', path: '/v1/exports/peers', givesBytes: true },
  exportInvoices: { method: 'GET', path: '/v1/exports/invoices', givesBytes: true },
  exportInvoiceOriginals: { method: 'GET', path: '/v1/exports/invoice-originals', givesBytes: true },
  exportQuarter: { method: 'GET', path: '/v1/exports/quarter', givesBytes: true },
  importCompaniesCsv: { method: 'POST', path: '/v1/imports/companies', takesBytes: true },
  importPeersCsv: { method: 'POST', path: '/v1/imports/peers', takesBytes: true },
  readImportColumns: { method: 'POST', path: '/v1/imports/columns', takesBytes: true },
  getTaxIdCheck: { method: 'GET', path: '/v1/tax-id-check' },
  getOverview: { method: 'GET', path: '/v1/overview' },
  getActivity: { method: 'GET', path: '/v1/activity' },
  previewRetention: { method: 'GET', path: '/v1/tenant/retention-preview' },
  createCompany: { method: 'POST', path: '/v1/companies' },
  listCompanies: { method: 'GET', path: '/v1/companies' },
  getCompany: { method: 'GET', path: '/v1/companies/{id}' },
  changeCompany: { method: 'PATCH', path: '/v1/companies/{id}' },
  deleteCompany: { method: 'DELETE', path: '/v1/companies/{id}' },
  setCompanyPort: { method: 'PUT', path: '/v1/companies/{id}/port' },
  deleteCompanyPort: { method: 'DELETE', path: '/v1/companies/{id}/port' },
  createPeer: { method: 'POST', path: '/v1/companies/{id}/peers' },
  listPeers: { method: 'GET', path: '/v1/companies/{id}/peers' },
  getPeer: { method: 'GET', path: '/v1/companies/{id}/peers/{peerId}' },
  changePeer: { method: 'PATCH', path: '/v1/companies/{id}/peers/{peerId}' },
  deletePeer: { method: 'DELETE', path: '/v1/companies/{id}/peers/{peerId}' },
  getPeerBacklog: { method: 'GET', path: '/v1/companies/{id}/peers/{peerId}/backlog' },
  testPeer: { method: 'POST', path: '/v1/companies/{id}/peers/{peerId}/test' },
  resendToPeer: { method: 'POST', path: '/v1/companies/{id}/peers/{peerId}/resend' },
  previewPeerRemoval: { method: 'GET', path: '/v1/companies/{id}/peers/{peerId}/removal-preview' },
  previewChannelChange: { method: 'GET', path: '/v1/companies/{id}/peers/{peerId}/channel-change-preview' },
  getTestPartner: { method: 'GET', path: '/v1/companies/{id}/test-partner' },
  setTestPartner: { method: 'PUT', path: '/v1/companies/{id}/test-partner' },
  deleteTestPartner: { method: 'DELETE', path: '/v1/companies/{id}/test-partner' },
  requestTestInvoice: { method: 'POST', path: '/v1/companies/{id}/test-partner/invoices' },
  getLedger: { method: 'GET', path: '/v1/companies/{id}/peers/{peerId}/ledger' },
  compareLedger: { method: 'POST', path: '/v1/companies/{id}/peers/{peerId}/ledger/compare' },
  resumeHealing: { method: 'POST', path: '/v1/companies/{id}/peers/{peerId}/ledger/resume' },
  approveHealing: { method: 'PUT', path: '/v1/companies/{id}/peers/{peerId}/ledger/approval' },
  withdrawHealingApproval: { method: 'DELETE', path: '/v1/companies/{id}/peers/{peerId}/ledger/approval' },
  dismissDifferences: { method: 'PUT', path: '/v1/companies/{id}/peers/{peerId}/ledger/dismissal' },
  undismissDifferences: { method: 'DELETE', path: '/v1/companies/{id}/peers/{peerId}/ledger/dismissal' },
  giveUpDocument: { method: 'POST', path: '/v1/documents/{id}/give-up' },
  reviewDocument: { method: 'PUT', path: '/v1/documents/{id}/review' },
  unreviewDocument: { method: 'DELETE', path: '/v1/documents/{id}/review' },
  listPendingPeers: { method: 'GET', path: '/v1/pending-peers' },
  getPendingPeer: { method: 'GET', path: '/v1/pending-peers/{id}' },
  deletePendingPeer: { method: 'DELETE', path: '/v1/pending-peers/{id}' },
  acceptPendingPeer: { method: 'POST', path: '/v1/pending-peers/{id}/accept' },
  decideOnPendingPeers: { method: 'POST', path: '/v1/pending-peers/decisions' },
  ignorePendingPeer: { method: 'POST', path: '/v1/pending-peers/{id}/ignore' },
  createInvitation: { method: 'POST', path: '/v1/companies/{id}/invitations' },
  listInvitations: { method: 'GET', path: '/v1/companies/{id}/invitations' },
  getInvitation: { method: 'GET', path: '/v1/invitations/{id}' },
  revokeInvitation: { method: 'DELETE', path: '/v1/invitations/{id}' },
  mailInvitation: { method: 'POST', path: '/v1/invitations/{id}/mail' },
  previewInvitation: { method: 'POST', path: '/v1/companies/{id}/invitations/preview' },
  acceptInvitation: { method: 'POST', path: '/v1/companies/{id}/invitations/accept' },
  giveUpInvitation: { method: 'POST', path: '/v1/companies/{id}/peers/{peerId}/give-up-invitation' },
  listAcceptedInvitations: { method: 'GET', path: '/v1/accepted-invitations' },
  dismissRefusedInvitation: { method: 'DELETE', path: '/v1/accepted-invitations/{id}' },
  findParties: { method: 'GET', path: '/v1/companies/{id}/lookup' },
  pairCompanies: { method: 'POST', path: '/v1/companies/{id}/pairings' },
  setAs2Identity: { method: 'PUT', path: '/v1/companies/{id}/as2' },
  getAs2Identity: { method: 'GET', path: '/v1/companies/{id}/as2' },
  deleteAs2Identity: { method: 'DELETE', path: '/v1/companies/{id}/as2' },
  rotateAs2Url: { method: 'POST', path: '/v1/companies/{id}/as2/rotate-url' },
  createAs2Certificate: { method: 'POST', path: '/v1/companies/{id}/as2/certificates' },
  getAs2CertificateFile: {
    method: 'GET',
    path: '/v1/companies/{id}/as2/certificates/{certificateId}/file',
    givesBytes: true,
  },
  signWithAs2Certificate: { method: 'PUT', path: '/v1/companies/{id}/as2/certificates/{certificateId}/signing' },
  deleteAs2Certificate: { method: 'DELETE', path: '/v1/companies/{id}/as2/certificates/{certificateId}' },
  getAs2Summary: { method: 'GET', path: '/v1/companies/{id}/as2/summary' },
  previewAs2Certificate: { method: 'POST', path: '/v1/companies/{id}/as2/certificate-preview' },
  createMailbox: { method: 'POST', path: '/v1/mailboxes' },
  listMailboxes: { method: 'GET', path: '/v1/mailboxes' },
  getMailbox: { method: 'GET', path: '/v1/mailboxes/{id}' },
  changeMailbox: { method: 'PATCH', path: '/v1/mailboxes/{id}' },
  deleteMailbox: { method: 'DELETE', path: '/v1/mailboxes/{id}' },
  testMailbox: { method: 'POST', path: '/v1/mailboxes/{id}/test' },
  listMails: { method: 'GET', path: '/v1/mails' },
  getMail: { method: 'GET', path: '/v1/mails/{id}' },
  getMailFileContent: { method: 'GET', path: '/v1/mails/{id}/files/{fileId}/content', givesBytes: true },
  approveMail: { method: 'POST', path: '/v1/mails/{id}/approve' },
  discardMail: { method: 'POST', path: '/v1/mails/{id}/discard' },
  assignMail: { method: 'POST', path: '/v1/mails/{id}/assign' },
  fetchMailAgain: { method: 'POST', path: '/v1/mails/{id}/fetch' },
  dismissMail: { method: 'PUT', path: '/v1/mails/{id}/dismissal' },
  undismissMail: { method: 'DELETE', path: '/v1/mails/{id}/dismissal' },
  listMailSenders: { method: 'GET', path: '/v1/companies/{id}/mail-senders' },
  decideOnMailSender: { method: 'POST', path: '/v1/companies/{id}/mail-senders' },
  forgetMailSender: { method: 'DELETE', path: '/v1/companies/{id}/mail-senders/{senderId}' },
  getNetwork: { method: 'GET', path: '/v1/network' },
  getCompanyAddresses: { method: 'GET', path: '/v1/companies/{id}/addresses' },
  testPeers: { method: 'POST', path: '/v1/network/tests' },
  createWebhook: { method: 'POST', path: '/v1/webhooks' },
  listWebhooks: { method: 'GET', path: '/v1/webhooks' },
  getWebhook: { method: 'GET', path: '/v1/webhooks/{id}' },
  changeWebhook: { method: 'PATCH', path: '/v1/webhooks/{id}' },
  deleteWebhook: { method: 'DELETE', path: '/v1/webhooks/{id}' },
  rotateWebhookSecret: { method: 'POST', path: '/v1/webhooks/{id}/rotate-secret' },
  listWebhookAttempts: { method: 'GET', path: '/v1/webhooks/{id}/attempts' },
  testWebhook: { method: 'POST', path: '/v1/webhooks/{id}/test' },
  replayWebhookEvent: { method: 'POST', path: '/v1/webhooks/{id}/replay' },
  previewRecovery: { method: 'GET', path: '/v1/webhooks/{id}/recovery-preview' },
  recoverWebhookEvents: { method: 'POST', path: '/v1/webhooks/{id}/recover' },
  backfillWebhookEvents: { method: 'POST', path: '/v1/webhooks/{id}/backfill' },
  forgetMissedEvents: { method: 'DELETE', path: '/v1/webhooks/{id}/missed' },
  listEvents: { method: 'GET', path: '/v1/events' },
  getEvent: { method: 'GET', path: '/v1/events/{id}' },
  exportCompany: { method: 'POST', path: '/v1/companies/{id}/export' },
  importCompany: { method: 'POST', path: '/v1/companies/import' },
  listRetiredCompanies: { method: 'GET', path: '/v1/retired-companies' },
  getRetiredCompany: { method: 'GET', path: '/v1/retired-companies/{id}' },
  getTenantMailServer: { method: 'GET', path: '/v1/mail-server' },
  setTenantMailServer: { method: 'PUT', path: '/v1/mail-server' },
  deleteTenantMailServer: { method: 'DELETE', path: '/v1/mail-server' },
  testTenantMailServer: { method: 'POST', path: '/v1/mail-server/test' },
  getCompanyMailServer: { method: 'GET', path: '/v1/companies/{id}/mail-server' },
  setCompanyMailServer: { method: 'PUT', path: '/v1/companies/{id}/mail-server' },
  deleteCompanyMailServer: { method: 'DELETE', path: '/v1/companies/{id}/mail-server' },
  testCompanyMailServer: { method: 'POST', path: '/v1/companies/{id}/mail-server/test' },
  signIn: { method: 'POST', path: '/v1/auth/sign-in', isPublic: true },
  readLink: { method: 'POST', path: '/v1/auth/link', isPublic: true },
  redeemLink: { method: 'POST', path: '/v1/auth/redeem', isPublic: true },
  getSignIn: { method: 'GET', path: '/v1/auth/me' },
  changePassword: { method: 'POST', path: '/v1/auth/password' },
  signOut: { method: 'POST', path: '/v1/auth/sign-out' },
  getSignInOptions: { method: 'GET', path: '/v1/auth/options', isPublic: true },
  startProviderSignIn: { method: 'POST', path: '/v1/auth/provider/start', isPublic: true },
  signInByProvider: { method: 'POST', path: '/v1/auth/provider/sign-in', isPublic: true },
  connectProvider: { method: 'POST', path: '/v1/auth/provider/connect' },
  setUpTwoStep: { method: 'POST', path: '/v1/auth/two-step/set-up' },
  turnOnTwoStep: { method: 'POST', path: '/v1/auth/two-step' },
  renewRecoveryCodes: { method: 'POST', path: '/v1/auth/two-step/recovery-codes' },
  turnOffTwoStep: { method: 'POST', path: '/v1/auth/two-step/turn-off' },
  resetTwoStep: { method: 'DELETE', path: '/v1/users/{id}/two-step' },
  getSignInSettings: { method: 'GET', path: '/v1/sign-in-settings' },
  changeSignInSettings: { method: 'PATCH', path: '/v1/sign-in-settings' },
  setSignInProvider: { method: 'PUT', path: '/v1/sign-in-settings/provider' },
  deleteSignInProvider: { method: 'DELETE', path: '/v1/sign-in-settings/provider' },
  testSignInProvider: { method: 'POST', path: '/v1/sign-in-settings/provider/test' },
  requestPasswordLink: { method: 'POST', path: '/v1/auth/forgotten-password', isPublic: true },
  inviteUser: { method: 'POST', path: '/v1/users' },
  listUsers: { method: 'GET', path: '/v1/users' },
  getUser: { method: 'GET', path: '/v1/users/{id}' },
  changeUser: { method: 'PATCH', path: '/v1/users/{id}' },
  deleteUser: { method: 'DELETE', path: '/v1/users/{id}' },
  createUserLink: { method: 'POST', path: '/v1/users/{id}/link' },
  listAuditEntries: { method: 'GET', path: '/v1/audit-log' },
  getAuditEntry: { method: 'GET', path: '/v1/audit-log/{id}' },
  createApiKey: { method: 'POST', path: '/v1/api-keys' },
  listApiKeys: { method: 'GET', path: '/v1/api-keys' },
  getApiKey: { method: 'GET', path: '/v1/api-keys/{id}' },
  changeApiKey: { method: 'PATCH', path: '/v1/api-keys/{id}' },
  deleteApiKey: { method: 'DELETE', path: '/v1/api-keys/{id}' },
  getOwnTenant: { method: 'GET', path: '/v1/tenant' },
  changeOwnTenant: { method: 'PATCH', path: '/v1/tenant' },
  createTenant: { method: 'POST', path: '/v1/tenants' },
  listTenants: { method: 'GET', path: '/v1/tenants' },
  getTenant: { method: 'GET', path: '/v1/tenants/{id}' },
  changeTenant: { method: 'PATCH', path: '/v1/tenants/{id}' },
  deleteTenant: { method: 'DELETE', path: '/v1/tenants/{id}' },
  getTenantDocumentCounts: { method: 'GET', path: '/v1/tenants/{id}/document-counts' },
  createTenantApiKey: { method: 'POST', path: '/v1/tenants/{id}/api-keys' },
  createOwnerLink: { method: 'POST', path: '/v1/tenants/{id}/owner-link' },
  createOwnerResetLink: { method: 'POST', path: '/v1/tenants/{id}/reset-link' },
  getDeployment: { method: 'GET', path: '/v1/deployment' },
  changeDeployment: { method: 'PATCH', path: '/v1/deployment' },
  requestBackup: { method: 'POST', path: '/v1/deployment/backups' },
};
