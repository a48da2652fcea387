import type { Valija } from '../../client/index.js';
import { TranslatedError } from '../api/problems.js';
import { saveUrl } from '../api/save-file.js';
import { language } from '../preferences/language.js';
import { downloads } from '../texts/register/bulk.js';
import type { InvoiceFilter, Sorting } from './invoice-query.js';

/** So many ids keep a URL below the 8 kB that proxies commonly allow. */
export const IDS_IN_URL = 150;

const TOO_LARGE = 413;

export async function download(
  valija: Valija,
  operation: 'exportInvoices' | 'exportInvoiceOriginals',
  query: InvoiceFilter & Partial<Sorting>,
): Promise<void> {
  const url = valija.urlOf(operation, { query: { ...query, locale: language } });

  // A browser gives no reason for a refused download, so check with a HEAD request first.
  const status = await fetch(url, { method: 'HEAD' }).then(
    (response) => response.status,
    () => undefined,
  );
  if (status !== 200) throw new TranslatedError(status === TOO_LARGE ? downloads.tooLarge : downloads.failed);

  saveUrl(url);
}
