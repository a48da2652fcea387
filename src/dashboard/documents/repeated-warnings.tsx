import type { ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { invoices, type Invoice } from '../texts/invoices.js';
import { explainWarning } from '../texts/warnings.js';
import { Choice } from '../ui/fields.js';
import { WarningNotice } from './warning-notice.js';

/** For a form that accepts or pays an invoice. It cannot be sent until they are ticked. */
export function RepeatedWarnings(props: Pick<Invoice, 'warnings'> & Pick<Document, 'direction'>): ReactNode {
  const { warnings, direction } = props;
  if (warnings.length === 0) return null;

  return (
    <>
      {warnings.map((warning) => (
        <WarningNotice
          key={warning.code}
          {...explainWarning(warning, direction)}
          isGrave={warning.code === 'account_changed'}
        />
      ))}
      <Choice label={invoices.warningsChecked} required />
    </>
  );
}
