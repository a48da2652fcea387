/* oxlint-disable typescript/no-explicit-any -- tests read answers loosely, as a client would */

export interface Answer {
  status: number;
  headers: Headers;
  bytes: Buffer;
  json: any;
}

export interface SendOptions {
  from?: string;
  to?: string;
  filename?: string;
  replyTo?: string;
  reference?: string;
  ttlSeconds?: number;
  dryRun?: boolean;
  strict?: boolean;
  headers?: Record<string, string>;
}

/** The HTTP API as a stranger would use it: it shares no code with the gateway. */
export class Api {
  constructor(
    readonly url: string,
    readonly token?: string,
    /** Sent with every request: a signed-in user's cookie and CSRF token. */
    readonly headers: Record<string, string> = {},
  ) {}

  async request(method: string, path: string, init: RequestInit = {}): Promise<Answer> {
    const authorization: Record<string, string> = this.token ? { authorization: `Bearer ${this.token}` } : {};
    const headers = { ...authorization, ...this.headers, ...(init.headers as Record<string, string>) };

    const response = await fetch(this.url + path, { ...init, method, headers, duplex: 'half' });
    const bytes = Buffer.from(await response.arrayBuffer());
    const isJson =
      /json/.test(response.headers.get('content-type') ?? '') && !response.headers.has('content-disposition');

    return {
      status: response.status,
      headers: response.headers,
      bytes,
      json: isJson && bytes.length > 0 ? JSON.parse(bytes.toString()) : undefined,
    };
  }

  /** Sends JSON and returns the answer, whatever its status. */
  attempt(method: string, path: string, body?: unknown): Promise<Answer> {
    const init =
      body === undefined ? {} : { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };

    return this.request(method, path, init);
  }

  get = async (path: string): Promise<any> => succeeded(await this.attempt('GET', path));
  post = async (path: string, body?: unknown): Promise<any> => succeeded(await this.attempt('POST', path, body));
  put = async (path: string, body?: unknown): Promise<any> => succeeded(await this.attempt('PUT', path, body));
  patch = async (path: string, body: unknown): Promise<any> => succeeded(await this.attempt('PATCH', path, body));
  delete = async (path: string): Promise<any> => succeeded(await this.attempt('DELETE', path));

  attemptSend(body: RequestInit['body'], { headers, ...query }: SendOptions = {}): Promise<Answer> {
    const given = Object.entries(query).flatMap(([name, value]): [string, string][] =>
      value === undefined ? [] : [[name, String(value)]],
    );

    return this.request('POST', `/v1/documents?${new URLSearchParams(given).toString()}`, { body, headers });
  }

  async send(body: RequestInit['body'], options?: SendOptions): Promise<any> {
    return succeeded(await this.attemptSend(body, options));
  }

  document(id: string): Promise<any> {
    return this.get(`/v1/documents/${id}`);
  }

  async content(id: string): Promise<Buffer> {
    const answer = await this.request('GET', `/v1/documents/${id}/content`);
    succeeded(answer);

    return answer.bytes;
  }

  /** Every page of a list, or of the event feed. */
  async all(path: string): Promise<any[]> {
    const items = [];
    const first = `${path}${path.includes('?') ? '&' : '?'}limit=500`;

    for (let page = await this.get(first); ; page = await this.get(`${first}&cursor=${page.nextCursor}`)) {
      items.push(...page.data);
      if (page.nextCursor === null || page.data.length === 0) return items;
    }
  }
}

function succeeded({ status, json, bytes }: Answer): any {
  if (status >= 300) throw new Error(`HTTP ${status}: ${bytes.toString()}`);

  return json;
}
