import type { ReactNode } from 'react';
import { AuditTable } from '../settings/audit-log.js';
import { audit } from '../texts/audit.js';
import { words } from '../texts/words.js';
import { Card } from '../ui/card.js';
import { Page } from '../ui/page.js';
import { TenantName } from './tenant-name.js';

export function OperatorAuditView(): ReactNode {
  return (
    <Page title={words.auditLog} description={audit.help}>
      <Card flush>
        <AuditTable
          extra={{
            label: words.tenant,
            cell: ({ tenantId, tenantName }) => tenantId && <TenantName id={tenantId} formerName={tenantName} />,
          }}
        />
      </Card>
    </Page>
  );
}
