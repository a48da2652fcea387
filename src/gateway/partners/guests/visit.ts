import type { FastifyRequest } from 'fastify';
import { LANGUAGES, type Language } from '../../../base/channels.js';
import { Problem } from '../../../base/problem.js';
import { wordingOf, type Wording } from '../../../invoice/paper/locale.js';
import type { OpenLink } from '../../../peers/guests/open-link.js';
import { textsIn, type Texts } from './texts.js';

/** What a page's address may say after the token. Other parameters are ignored, since mail programs add their own. */
export interface Place {
  lang?: string;
  /** From 1, as `page` and `attachment` are. */
  invoice?: number;
  page?: number;
  download?: 'original' | 'pdf' | 'attachment';
  attachment?: number;
}

/** How to speak to the guest who made one request. */
export class Visit {
  readonly language: Language;
  readonly texts: Texts;
  readonly wording: Wording;
  readonly #query: Record<string, unknown>;

  constructor({ query, headers }: FastifyRequest, link: OpenLink | undefined) {
    this.#query = query as Record<string, unknown>;
    this.language =
      this.#chosenLanguage() ?? preferredLanguage(headers['accept-language']) ?? link?.peerLanguage ?? 'en';
    this.texts = textsIn(this.language);
    this.wording = wordingOf(this.language);
  }

  get download(): unknown {
    return this.#query.download;
  }

  /** Undefined if the address has none. */
  number(name: 'invoice' | 'page' | 'attachment'): number | undefined {
    const value = this.#query[name];
    if (value === undefined) return undefined;
    if (typeof value === 'string' && /^[1-9]\d{0,6}$/.test(value)) return Number(value);

    throw notThere();
  }

  /** It is only a query, so it holds under any host and path, and no page repeats the token. */
  addressOf(place: Place): string {
    const given = Object.entries({ lang: this.#chosenLanguage(), ...place }).filter(([, value]) => value !== undefined);

    return `?${new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)])).toString()}`;
  }

  /** In UTC. */
  day(time: Date): string {
    return this.wording.date(time.toISOString()) ?? '';
  }

  #chosenLanguage(): Language | undefined {
    return LANGUAGES.find((language) => language === this.#query.lang);
  }
}

export function notThere(): Problem {
  return new Problem('not_found', 'This link has no such page or file.');
}

/** Of the languages that the pages have, the one that an Accept-Language header weighs highest. */
function preferredLanguage(header = ''): Language | undefined {
  const wishes = header.split(',').flatMap((entry) => {
    const language = LANGUAGES.find((known) => known === /^\s*([a-z]+)/.exec(entry.toLowerCase())?.[1]);
    const weight = Number(/;\s*q=([\d.]+)/i.exec(entry)?.[1] ?? 1);

    return language && weight > 0 ? [{ language, weight }] : [];
  });

  return wishes.sort((one, other) => other.weight - one.weight)[0]?.language;
}
