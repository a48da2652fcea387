import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { clientFor } from '../api/connection.js';
import { TranslatedError, rewording } from '../api/problems.js';
import { access } from '../texts/access.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Entrance } from './entrance.js';

async function checkedToken(values: FormValues): Promise<string> {
  const token = values.text('token');
  if (!/^[!-~]+$/.test(token)) throw new TranslatedError(access.wrongToken);

  await clientFor(token)
    .call('listTenants', { query: { limit: 1 } })
    .catch(rewording('unauthorized', access.wrongToken))
    .catch(rewording('forbidden', access.wrongToken));

  return token;
}

export function OperatorSignIn({ onToken }: { onToken: (token: string) => void }): ReactNode {
  return (
    <Entrance
      title={access.operatorTitle}
      description={access.operatorHelp}
      footer={<Link to="/">{access.userLink}</Link>}
    >
      <Form submitLabel={access.signIn} submit={checkedToken} onDone={onToken}>
        <TextField
          label={access.adminToken}
          hint={access.adminTokenHint}
          name="token"
          type="password"
          required
          autoFocus
        />
      </Form>
    </Entrance>
  );
}
