import type { ReactNode } from 'react';
import { canLeaveFromHere } from '../access/provider-trip.js';
import { provider as texts } from '../texts/sign-in/provider.js';
import { Copyable } from '../ui/copy.js';
import type { Settings } from './saving.js';

export function Address({ of, settings }: { of: 'signInUrl' | 'redirectUri'; settings: Settings }): ReactNode {
  return (
    <div className="field">
      <strong>{texts[of]}</strong>
      <Copyable label={texts[of]}>{settings[of]}</Copyable>
      <small>{texts[`${of}Hint`]}</small>
      {!canLeaveFromHere(settings.signInUrl) && <small data-tone="warning">{texts.otherOrigin}</small>}
    </div>
  );
}
