import type { ReactNode } from 'react';
import { labelsIn } from '../../invoice/paper/labels.js';
import { language } from '../preferences/language.js';
import type { Invoice } from '../texts/invoices.js';
import { Notice } from '../ui/notice.js';

const { marks } = labelsIn(language);

/** Says that it is a proforma or a copy. The mark is in the summary, so it shows before the whole invoice is read. */
export function MarkNotice({ mark }: Pick<Invoice, 'mark'>): ReactNode {
  return mark !== null && <Notice tone="info" title={marks[mark]} />;
}
