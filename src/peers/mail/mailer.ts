import { MailAccount, MailServerError, SmtpPool, type MailServer, type SmtpTurn } from '../../mail/index.js';
import type { Outbound } from '../../outbound/outbound.js';
import type { Store } from '../../store/store.js';
import { MailAccounts } from './accounts.js';
import type { ConnectionRow } from './connection.js';
import { faultOf, noMailServer, type ServerOwner } from './faults.js';
import { MailRates } from './rate.js';

export interface MailSettings {
  outbound: Outbound;
  /** The deployment's server, and the address that it sends from. */
  smtpUrl: MailServer | undefined;
  mailFrom: string | undefined;
  maxMailsPerHour: number;
}

export interface OutgoingServer {
  owner: ServerOwner;
  account: MailAccount;
  /** Every mail through this server is from this address, so that nobody who shares it can write as another. */
  fromAddress: string;
}

/** What a process needs to send mail: which server is whose, the connections to them, and the tenants' rates. */
export class Mailer {
  readonly rates: MailRates;
  readonly deploymentServer: OutgoingServer | undefined;

  readonly #store: Store;
  readonly #accounts: MailAccounts;
  readonly #pool: SmtpPool;
  readonly #logged = new WeakSet<Error>();

  constructor(store: Store, settings: MailSettings, failureHoldsMs: number) {
    const { smtpUrl, mailFrom: fromAddress, outbound } = settings;

    this.#store = store;
    this.#accounts = new MailAccounts(store, outbound);
    this.#pool = new SmtpPool(failureHoldsMs);
    this.rates = new MailRates(store, settings.maxMailsPerHour);

    // The operator chose this one, so it needs no guard.
    if (smtpUrl && fromAddress !== undefined) {
      this.deploymentServer = { owner: 'deployment', account: new MailAccount(smtpUrl, { outbound }), fromAddress };
    }
  }

  /** The company's server, else the tenant's, else the deployment's. With no company, never a company's. */
  async findServer(tenantId: string, companyId: string | null): Promise<OutgoingServer | undefined> {
    const [row] = await this.#store.sql<(ConnectionRow & { companyId: string; fromAddress: string })[]>`
      select id, company_id, from_address, connection, sealed_credentials from mail_servers
      where tenant_id = ${tenantId} and company_id in ('', ${companyId ?? ''}) order by company_id desc limit 1`;
    if (!row) return this.deploymentServer;

    const account = this.#accounts.of('mail_servers', row);

    return { owner: row.companyId === '' ? 'tenant' : 'company', account, fromAddress: row.fromAddress };
  }

  async requireServer(tenantId: string, companyId: string | null): Promise<OutgoingServer> {
    const server = await this.findServer(tenantId, companyId);
    if (!server) throw noMailServer();

    return server;
  }

  /** Throws a `MailFault` if the server cannot be reached or refuses the login. */
  async takeTurn(server: OutgoingServer, tenantId: string, signal: AbortSignal): Promise<SmtpTurn> {
    const { host, port } = server.account.server;

    // The deployment's has turns of its own, which no tenant can use up by naming the same host.
    const name = server.owner === 'deployment' ? server.owner : `${host} ${port}`;

    return this.#pool.take(name, server.account, tenantId, signal).catch((error: unknown) => {
      throw this.explain(error, server);
    });
  }

  /** Turns a server's failure into a `MailFault`, and leaves any other error as it is. */
  explain(error: unknown, { owner }: OutgoingServer): unknown {
    if (!(error instanceof MailServerError)) return error;

    // Many lanes are given one failure to connect.
    if (owner === 'deployment' && !this.#logged.has(error)) {
      this.#logged.add(error);
      this.#store.log.warn({ step: error.code, cause: error.message }, 'The mail server of VALIJA_SMTP_URL failed');
    }

    return faultOf(error, owner);
  }

  close(): void {
    this.#pool.close();
  }
}
