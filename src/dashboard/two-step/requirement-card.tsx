import type { ReactNode } from 'react';
import type { Schemas } from '../../client/index.js';
import { useUser } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { twoStep, twoStepRule as texts } from '../texts/sign-in/two-step.js';
import { Badge } from '../ui/badge.js';
import { Button } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';

type Settings = Schemas['SignInSettings'];

const lackingOf = ({ users: { withoutTwoStep } }: Settings): string =>
  withoutTwoStep === 0 ? texts.noneLacking : texts.lacking(withoutTwoStep);

export function RequirementCard({ settings }: { settings: Settings }): ReactNode {
  const valija = useValija();
  const { requiresTwoStep } = settings;
  const state = requiresTwoStep ? <Badge tone="good">{texts.required}</Badge> : <Badge>{texts.optional}</Badge>;

  const stop = useChange(() => valija.call('changeSignInSettings', { body: { requiresTwoStep: false } }), {
    success: texts.nowOptional,
  });

  return (
    <Card title={twoStep.title} actions={state}>
      <small>{texts.help}</small>
      <p>{lackingOf(settings)}</p>
      <div className="row">
        {requiresTwoStep ? (
          <Button busy={stop.busy} onClick={() => stop.run()}>
            {texts.stop}
          </Button>
        ) : (
          <DialogButton opens={<RequireDialog />}>{texts.require}</DialogButton>
        )}
      </div>
    </Card>
  );
}

function RequireDialog(): ReactNode {
  const valija = useValija();
  const user = useUser();
  const settings = useAnswer('getSignInSettings', {});
  const { data: tenant } = useAnswer('getOwnTenant', {}, { pace: 'still' });

  return (
    <FormDialog
      title={texts.requireTitle(tenant?.name ?? '…')}
      description={texts.requireHelp}
      submitLabel={texts.require}
      submit={() => valija.call('changeSignInSettings', { body: { requiresTwoStep: true } })}
      success={texts.nowRequired}
    >
      <Loaded from={settings}>{(loaded) => <strong>{lackingOf(loaded)}</strong>}</Loaded>
      {!user.twoStep && user.signsInWith !== 'oidc' && <Notice tone="warning">{texts.includesYou}</Notice>}
    </FormDialog>
  );
}
