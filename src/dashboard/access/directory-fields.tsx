import type { ComponentProps, ReactNode } from 'react';
import { rewording } from '../api/problems.js';
import { access } from '../texts/access.js';
import { entering } from '../texts/sign-in/entering.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { explainingLockout } from './entering.js';

interface DirectoryFieldsProps extends Pick<ComponentProps<'input'>, 'autoFocus' | 'onChange'> {
  /** Where the password goes, if the user should check that. */
  host?: string | null;
  /** Keeps the browser from filling in the Valija password of the owner who tests. */
  isTest?: boolean;
}

/** A person's name and password in the firm's LDAP directory. */
export function DirectoryFields({ host, isTest, autoFocus, onChange }: DirectoryFieldsProps): ReactNode {
  return (
    <>
      <TextField
        label={entering.username}
        name="username"
        autoComplete={isTest ? 'off' : 'username'}
        autoCapitalize="off"
        spellCheck={false}
        maxLength={256}
        required
        {...{ autoFocus, onChange }}
      />
      <TextField
        label={access.password}
        hint={host ? entering.passwordGoesTo(host) : undefined}
        name="password"
        type="password"
        autoComplete={isTest ? 'new-password' : 'current-password'}
        required
        onChange={onChange}
      />
    </>
  );
}

export function readDirectoryFields(values: FormValues): { username: string; password: string } {
  return { username: values.text('username'), password: values.exact('password') };
}

/** Words the refusals of a request with these fields. */
export function inDirectoryTerms<Result>(request: Promise<Result>): Promise<Result> {
  return request
    .catch(rewording('unauthorized', entering.wrongCredentials))
    .catch(rewording('not_found', entering.providerGone))
    .catch(explainingLockout());
}
