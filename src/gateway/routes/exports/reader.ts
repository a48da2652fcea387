import type { FastifyRequest } from 'fastify';
import { Type } from 'typebox';
import { TimeZone } from '../../../base/calendar/time-zone.js';
import type { Locale, Reader } from '../../exports/sheet.js';
import { OneOf } from '../../schemas.js';

export const tags = ['Spreadsheets and archives'];

export const locale = Type.Optional(
  OneOf(['es', 'en'], "The language of the Excel that will open it. Default: `Accept-Language`'s, else `en`."),
);

export function readerOf({ headers }: FastifyRequest, asked: { locale?: Locale; timeZone?: string }): Reader {
  const isSpanish = /^(es|ca|gl|eu)\b/i.test(headers['accept-language'] ?? '');

  return { locale: asked.locale ?? (isSpanish ? 'es' : 'en'), zone: new TimeZone(asked.timeZone) };
}
