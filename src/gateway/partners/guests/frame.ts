// What every guest's page has: its headers, its head and foot, and the pages that only explain a refusal.
import type { FastifyReply } from 'fastify';
import { plain } from '../../../invoice/paper/blocks.js';
import type { OpenLink } from '../../../peers/guests/open-link.js';
import { html, type Html, type Part } from './html.js';
import { STYLE, STYLE_HASH } from './style.js';
import type { Texts } from './texts.js';
import type { Place, Visit } from './visit.js';

/** For files too. The address is the secret, so no cache, search engine or other site may learn it. */
export const PRIVATE_HEADERS = {
  'cache-control': 'private, no-store',
  'referrer-policy': 'no-referrer',
  'x-robots-tag': 'noindex, nofollow, noarchive',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
  'cross-origin-resource-policy': 'same-origin',
};

const POLICY = [
  "default-src 'none'",
  `style-src 'sha256-${STYLE_HASH}'`,
  'img-src data:',
  "form-action 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join('; ');

export interface Page {
  title: string;
  /** Without it, the page names no company. */
  link?: OpenLink;
  /** Where the switch of language leads. */
  place?: Place;
  isWide?: boolean;
  body: Part;
}

export function sendPage(reply: FastifyReply, visit: Visit, page: Page): FastifyReply {
  return reply
    .headers({ ...PRIVATE_HEADERS, 'content-security-policy': POLICY, 'content-language': visit.language })
    .type('text/html; charset=utf-8')
    .send(framed(visit, page).source);
}

export function noticePage(visit: Visit, name: keyof Texts['notices'], link?: OpenLink): Page {
  const { notices, openAgain } = visit.texts;
  const leadsBack = name !== 'dead' && name !== 'withdrawn';

  return {
    title: notices[name].title,
    link,
    body: html`<section class="card">
      <p>${notices[name].help}</p>
      ${leadsBack && html`<a class="button" href="${visit.addressOf({})}">${openAgain}</a>`}
    </section>`,
  };
}

export function notice(tone: 'neutral' | 'good' | 'warning', content: Part): Html {
  return html`<div class="notice ${tone}">${content}</div>`;
}

export function alert(text: string): Html {
  return html`<p class="notice danger" role="alert">${text}</p>`;
}

/** Leads to the pages before and after, if `count` things do not fit on one. */
export function pager(visit: Visit, place: Place, perPage: number, count: number): Part {
  const { page = 1 } = place;
  const { texts } = visit;
  const to = (wanted: number, text: string): Html =>
    html`<a href="${visit.addressOf({ ...place, page: wanted })}">${text}</a>`;

  return (
    count > perPage &&
    html`<nav>
      ${page > 1 && to(page - 1, texts.previous)}
      <span class="muted">${texts.range((page - 1) * perPage + 1, Math.min(page * perPage, count), count)}</span>
      ${page * perPage < count && to(page + 1, texts.next)}
    </nav>`
  );
}

function framed(visit: Visit, { title, link, place, isWide, body }: Page): Html {
  const { language, texts } = visit;
  const other = language === 'es' ? 'en' : 'es';

  return html`<!doctype html>
    <html lang="${language}">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title}${link && ` · ${plain(link.companyName)}`}</title>
        <link rel="icon" href="data:," />
        ${STYLE}
      </head>
      <body class="${isWide ? 'wide' : 'narrow'}">
        <header>
          <div class="tight">
            <h1>${title}</h1>
            ${link && companyLine(visit, link)}
          </div>
          <a href="${visit.addressOf({ ...place, lang: other })}" lang="${other}">${texts.otherLanguage}</a>
        </header>
        <main>${body}</main>
        ${link && footer(visit, link)}
      </body>
    </html>`;
}

function companyLine({ texts }: Visit, { documentId, companyName, companyTaxId }: OpenLink): Html {
  return html`<p>
    <span class="muted">${documentId === null ? texts.to : texts.from}</span>
    <strong>${plain(companyName)}</strong>
    ${companyTaxId !== null && html`<span class="muted">· ${plain(companyTaxId)}</span>`}
  </p>`;
}

function footer(visit: Visit, { companyEmail, expiresAt }: OpenLink): Html {
  const { texts } = visit;
  const mailto = `mailto:${encodeURIComponent(companyEmail ?? '').replace('%40', '@')}`;

  return html`<footer>
    ${companyEmail !== null && html`<small>${texts.contact} <a href="${mailto}">${companyEmail}</a></small>`}
    <small>${texts.worksUntil(visit.day(expiresAt))}</small>
  </footer>`;
}
