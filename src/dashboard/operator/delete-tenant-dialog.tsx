import type { ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { formatCount } from '../formats/numbers.js';
import { useScopedNavigate } from '../navigation/scope.js';
import { tenants } from '../texts/operator.js';
import { words } from '../texts/words.js';
import { FormDialog } from '../ui/dialog.js';
import { Fact, Facts } from '../ui/facts.js';
import { NameConfirmation } from '../ui/name-confirmation.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';

export function DeleteTenantDialog({ id, name }: { id: string; name: string }): ReactNode {
  const valija = useValija();
  const go = useScopedNavigate();
  const params = { id };
  const counts = useAnswer('getTenantDocumentCounts', { params }, { pace: 'once' });

  return (
    <FormDialog
      title={tenants.removeTitle(name)}
      description={tenants.removeHelp}
      danger
      submitLabel={tenants.remove}
      submit={() => valija.call('deleteTenant', { params })}
      removes={id}
      success={tenants.removed}
      onDone={() => go('/operator/tenants')}
    >
      <Loaded from={counts}>
        {({ total, queued, underLegalHold }) => (
          <>
            <Facts>
              <Fact label={words.documents}>{formatCount(total)}</Fact>
              <Fact label={tenants.queuedCount}>{formatCount(queued)}</Fact>
              <Fact label={tenants.heldCount}>{formatCount(underLegalHold)}</Fact>
            </Facts>
            {underLegalHold > 0 && <Notice tone="danger">{tenants.removesHeld(underLegalHold)}</Notice>}
          </>
        )}
      </Loaded>
      <NameConfirmation name={name} />
    </FormDialog>
  );
}
