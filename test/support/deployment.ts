/* oxlint-disable typescript/no-explicit-any -- tests read answers loosely, as a client would */
import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { Api, type SendOptions } from './api.js';
import type { Environment, Valija } from './valija.js';

/** The processes that share one database. */
export class Deployment<Member extends Valija = Valija> {
  readonly processes: Member[] = [];
  readonly env: Environment;

  private readonly pool: pg.Pool;

  constructor(
    readonly databaseUrl: string,
    env: Environment,
    private readonly create: (env: Environment, spawned?: boolean) => Promise<Member>,
  ) {
    // Tests poll with `sql`, and a new connection costs far more than a query. One that Postgres ends is just dropped.
    this.pool = new pg.Pool({ connectionString: databaseUrl, idleTimeoutMillis: 1000, allowExitOnIdle: true });
    this.pool.on('error', () => undefined);

    this.env = {
      DATABASE_URL: databaseUrl,
      VALIJA_MASTER_KEY: randomBytes(32).toString('base64'),
      VALIJA_ADMIN_TOKEN: randomBytes(24).toString('hex'),
      VALIJA_WEBHOOK_ALLOW: '127.0.0.1/32',
      ...env,
    };
  }

  /** The first process, whose API is the one in use. */
  get main(): Member {
    if (!this.processes[0]) throw new Error('The deployment has no process yet');

    return this.processes[0];
  }

  get operator(): Api {
    return new Api(this.main.url, this.env.VALIJA_ADMIN_TOKEN);
  }

  /** A process that has not been started. */
  async prepare(role = 'all', env: Environment = {}, { spawned }: { spawned?: boolean } = {}): Promise<Member> {
    const added = await this.create({ ...this.env, VALIJA_ROLE: role, ...env }, spawned);
    this.processes.push(added);

    return added;
  }

  async add(role = 'all', env: Environment = {}, how: { spawned?: boolean } = {}): Promise<Member> {
    const added = await this.prepare(role, env, how);
    await added.start();

    return added;
  }

  async tenant(name = 'Gestoría'): Promise<Api> {
    return new Api(this.main.url, (await this.operator.post('/v1/tenants', { name })).apiKey);
  }

  /** A company, in a tenant of its own unless one is given. */
  async company(fields: { name?: string; taxId?: string; email?: string } = {}, tenant?: Api): Promise<Company> {
    const api = tenant ?? (await this.tenant());
    const { id, deviceId } = await api.post('/v1/companies', { name: 'Empresa', ...fields });

    return new Company(api, id, deviceId);
  }

  async sql(statement: string): Promise<any[]> {
    return (await this.pool.query(statement)).rows;
  }

  async discard(): Promise<void> {
    await Promise.all(this.processes.map((each) => each.discard()));
  }
}

export class Company {
  constructor(
    readonly api: Api,
    readonly id: string,
    readonly deviceId: string,
  ) {}

  /** Returns the peer's path in the API. */
  async trust(other: { deviceId: string }, fields: object = {}): Promise<string> {
    const peers = `/v1/companies/${this.id}/peers`;

    return `${peers}/${(await this.api.post(peers, { deviceId: other.deviceId, ...fields })).id}`;
  }

  send(to: { deviceId: string }, body: RequestInit['body'], options: SendOptions = {}): Promise<any> {
    return this.api.send(body, { from: this.id, to: to.deviceId, ...options });
  }

  async upload(body: RequestInit['body'], query = ''): Promise<any> {
    const { status, json } = await this.api.request('POST', `/v1/companies/${this.id}/uploads?${query}`, { body });
    if (status > 201) throw new Error(`The upload was answered with ${status}: ${json?.detail}`);

    return json;
  }

  /** Oldest first. */
  async received(): Promise<any[]> {
    return (await this.api.all(`/v1/documents?direction=inbound&companyId=${this.id}`)).reverse();
  }

  async receivedTexts(): Promise<string[]> {
    const texts = [];
    for (const { id } of await this.received()) texts.push((await this.api.content(id)).toString());

    return texts;
  }
}
