import { useRef, useState, type ComponentProps, type ReactNode } from 'react';
import { access } from '../texts/access.js';
import { Choice, TextField } from '../ui/fields.js';

const LENGTH = { least: 12, most: 200 };

interface NewPasswordFieldProps extends Pick<ComponentProps<'input'>, 'autoComplete'> {
  label: string;
  name: string;
  /** Asks for it a second time, under this label. */
  repeatLabel?: string;
}

export function NewPasswordField(props: NewPasswordFieldProps): ReactNode {
  const { label, name, repeatLabel, autoComplete = 'new-password' } = props;
  const [isShown, setIsShown] = useState(false);
  const first = useRef<HTMLInputElement>(null);
  const second = useRef<HTMLInputElement>(null);

  const compare = (): void =>
    second.current?.setCustomValidity(second.current.value === first.current?.value ? '' : access.notTheSame);

  // Once it is shown as text, a browser would otherwise correct it, or send it to a spelling service.
  const asTyped = { spellCheck: false, autoCapitalize: 'off', autoCorrect: 'off' };
  const input = { ...asTyped, type: isShown ? 'text' : 'password', autoComplete, required: true, onChange: compare };

  return (
    <>
      <TextField
        {...input}
        ref={first}
        label={label}
        hint={access.passwordHint(LENGTH.least)}
        name={name}
        minLength={LENGTH.least}
        maxLength={LENGTH.most}
      />
      {repeatLabel !== undefined && <TextField {...input} ref={second} label={repeatLabel} maxLength={LENGTH.most} />}
      <Choice label={access.showTyped} checked={isShown} onChange={({ target }) => setIsShown(target.checked)} />
    </>
  );
}
