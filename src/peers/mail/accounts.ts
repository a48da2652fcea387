import { isDeepStrictEqual } from 'node:util';
import { MailAccount } from '../../mail/index.js';
import type { Outbound } from '../../outbound/outbound.js';
import type { Store } from '../../store/store.js';
import {
  openSecrets,
  sealSecrets,
  serverOf,
  shownConnection,
  type ConnectionRow,
  type MailConnection,
  type MailSecrets,
} from './connection.js';

const MAX_KEPT = 2000;

type Table = 'mail_servers' | 'mailboxes';

interface Kept {
  account: MailAccount;
  connection: MailConnection;
  secrets: MailSecrets;
  /** Before the last rotation. A row that was read just before it still has these. */
  formerSecrets?: MailSecrets;
}

/** The accounts of stored connections. Each is kept until its row changes, since it holds the OAuth access token. */
export class MailAccounts {
  readonly #store: Store;
  readonly #outbound: Outbound;
  readonly #kept = new Map<string, Kept>();

  constructor(store: Store, outbound: Outbound) {
    this.#store = store;
    this.#outbound = outbound;
  }

  of(table: Table, row: ConnectionRow): MailAccount {
    const connection = shownConnection(row);
    const secrets = openSecrets(this.#store.vault, row);

    const known = this.#kept.get(row.id);
    const isCurrent =
      known !== undefined &&
      isDeepStrictEqual(known.connection, connection) &&
      [known.secrets, known.formerSecrets].some((others) => isDeepStrictEqual(others, secrets));
    const kept = isCurrent ? known : this.#open(table, row.id, connection, secrets);

    // A map keeps the order of insertion, so its first entry is the one unused for longest.
    this.#kept.delete(row.id);
    this.#kept.set(row.id, kept);
    if (this.#kept.size > MAX_KEPT) this.#kept.delete(this.#kept.keys().next().value ?? '');

    return kept.account;
  }

  #open(table: Table, id: string, connection: MailConnection, secrets: MailSecrets): Kept {
    const account = new MailAccount(serverOf(connection, secrets), {
      guard: this.#outbound.guard,
      outbound: this.#outbound,
      onRefreshToken: (refreshToken) => this.#sealBack(table, id, kept, refreshToken),
    });
    const kept: Kept = { account, connection, secrets };

    return kept;
  }

  /** Leaves the row alone if a user, or another process's rotation, has changed it meanwhile. */
  async #sealBack(table: Table, id: string, kept: Kept, refreshToken: string): Promise<void> {
    const { sql, vault } = this.#store;
    const rotated = { ...kept.secrets, refreshToken };

    const [row] = await sql<
      ConnectionRow[]
    >`select id, connection, sealed_credentials from ${sql(table)} where id = ${id}`;
    if (!row || !isDeepStrictEqual([row.connection, openSecrets(vault, row)], [kept.connection, kept.secrets])) return;

    const { count } = await sql`
      update ${sql(table)} set sealed_credentials = ${sealSecrets(vault, id, kept.connection, rotated)}
      where id = ${id} and sealed_credentials = ${row.sealedCredentials}`;

    if (count > 0) Object.assign(kept, { formerSecrets: kept.secrets, secrets: rotated });
  }
}
