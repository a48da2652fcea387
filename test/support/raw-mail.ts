import { randomUUID } from 'node:crypto';

type Headers = Record<string, string | undefined>;

/** A MIME part, exactly as given. A header that is `undefined` is left out. */
export function part(headers: Headers, body: string): string {
  const lines = Object.entries(headers).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}: ${value}\r\n`,
  );

  return `${lines.join('')}\r\n${body}`;
}

export function filePart(name: string, content: Buffer | string, headers: Headers = {}): string {
  return part(
    {
      'Content-Type': 'application/octet-stream',
      'Content-Disposition': `attachment; filename="${name}"`,
      'Content-Transfer-Encoding': 'base64',
      ...headers,
    },
    Buffer.from(content).toString('base64').replace(/.{76}/g, '$&\r\n'),
  );
}

export function multipart(type: string, parts: string[]): string {
  const boundary = randomUUID();
  const body = parts.map((inner) => `--${boundary}\r\n${inner}\r\n`).join('');

  return part({ 'Content-Type': `multipart/${type}; boundary="${boundary}"` }, `${body}--${boundary}--\r\n`);
}

/** A whole mail, with a new Message-ID. `headers` replace the usual ones, and `body` replaces `text` and `parts`. */
export function rawMail({ headers = {} as Headers, text = 'Hello', parts = [] as string[], body = '' } = {}): Buffer {
  const all = {
    From: 'Ana <ana@seller.test>',
    To: 'invoices@valija.test',
    Subject: 'Invoice',
    Date: 'Mon, 02 Nov 2026 10:00:00 +0100',
    'Message-ID': `<${randomUUID()}@seller.test>`,
    'MIME-Version': '1.0',
    ...headers,
  };
  const content = body || multipart('mixed', [part({ 'Content-Type': 'text/plain; charset=utf-8' }, text), ...parts]);

  return Buffer.from(part(all, '').slice(0, -2) + content);
}
