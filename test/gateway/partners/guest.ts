import { Api } from '../../support/api.js';

/** A stranger with a link and no browser. `text` is a page without its markup. */
export class Guest {
  constructor(
    readonly url: string,
    readonly headers: Record<string, string> = {},
  ) {}

  async request(method: string, query = '', init: RequestInit = {}) {
    const answer = await new Api(this.url, undefined, this.headers).request(method, query, {
      redirect: 'manual',
      ...init,
    });
    const source = answer.bytes.toString();
    const text = source
      .replace(/<style>[^]*<\/style>|<[^>]*>/g, ' ')
      .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
      .replace(/\s+/g, ' ');

    return { ...answer, source, text };
  }

  open = (query = '') => this.request('GET', query);

  answer(fields: Record<string, string | number>, query = '') {
    const entries = Object.entries({ revision: 0, ...fields }).map(([name, value]) => [name, String(value)]);

    return this.request('POST', query, { body: new URLSearchParams(entries) });
  }

  upload(files: Record<string, string | Buffer>, direction?: string) {
    const body = new FormData();
    if (direction) body.append('direction', direction);
    for (const [name, bytes] of Object.entries(files)) body.append('files', new Blob([bytes]), name);

    return this.request('POST', '', { body });
  }
}
