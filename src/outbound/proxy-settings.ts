import { isIP } from 'node:net';
import { domainToASCII } from 'node:url';
import { parseNetwork } from '../base/networks.js';
import { hostOf } from './address-guard.js';

export interface ProxyServer {
  host: string;
  port: number;
  isTls: boolean;
  /** The value of `Proxy-Authorization`. It is a secret. */
  authorization: string | undefined;
}

export interface ProxySettings {
  server: ProxyServer;
  /** What is reached without the proxy: patterns of names, and networks. */
  direct?: string[];
  /** Patterns of the names that the proxy looks up. The guard never sees their addresses. */
  resolves?: string[];
}

/** Its errors repeat no part of the text, which may hold a password. */
export function parseProxyUrl(text: string): ProxyServer {
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  const login = url && decoded(`${url.username}:${url.password}`);

  if (!url || login === undefined || url.pathname + url.search + url.hash !== '/' || url.port === '0') {
    throw new Error(
      'Expected http://host:port or https://host:port, perhaps with user:password@ before the host. ' +
        'In those two, write % / ? # as %25 %2F %3F %23.',
    );
  }

  return {
    host: hostOf(url),
    port: portOf(url),
    isTls: url.protocol === 'https:',
    authorization: login === ':' ? undefined : `Basic ${Buffer.from(login).toString('base64')}`,
  };
}

export function portOf(url: URL): number {
  return Number(url.port || (url.protocol === 'https:' ? 443 : 80));
}

/** `*`, or a name, which stands for itself and every name below it. A `.` or `*.` before it changes nothing. */
export function parseNamePattern(text: string): string {
  if (text === '*') return text;

  const written = text.replace(/^\*?\.|\.$/g, '');
  const name = /[/\\:?#]/.test(written) ? '' : domainToASCII(written);
  if (/^[\w-]+(\.[\w-]+)*$/.test(name) && isIP(name) === 0) return name;

  throw new Error('Expected names with no port, such as partner.example, or * for all.');
}

export function parseNamePatternOrNetwork(text: string): string {
  try {
    return parseNetwork(text) ? text : parseNamePattern(text);
  } catch (cause) {
    throw new Error('Expected names with no port, or networks, such as firm.example,10.0.0.0/8.', { cause });
  }
}

/** Whether a name, in lower case, is one of these or lies below one. `*` is left to the caller. */
export function isBelowAny(name: string, patterns: string[]): boolean {
  const dotted = `.${name.replace(/\.$/, '')}`;

  return patterns.some((pattern) => dotted.endsWith(`.${pattern}`));
}

function decoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}
