import type { MailServerError, MailStep } from '../../mail/index.js';
import { withoutSecrets } from './message-id.js';

export const SERVER_OWNERS = ['company', 'tenant', 'deployment'] as const;

export type ServerOwner = (typeof SERVER_OWNERS)[number];

/** Why no mail can be sent for now. Its code and message are what a waiting document shows. */
export class MailFault extends Error {
  constructor(
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(withoutSecrets(message), options);
  }
}

const UNREACHABLE = { code: 'mail_server_unreachable', advice: 'Check its host and port, and that it is running.' };
const LOGIN = { code: 'mail_server_login', advice: 'Check its user name and its password or OAuth settings.' };
const ASK_OPERATOR = 'Ask the operator.';

const FAULTS: Record<MailStep, { code: string; advice: string }> = {
  dns: UNREACHABLE,
  connect: UNREACHABLE,
  folder: UNREACHABLE,
  guard: { code: 'mail_server_not_allowed', advice: 'Use another server.' },
  tls: { code: 'mail_server_tls', advice: 'Check that its port and its encryption agree, and its certificate.' },
  login: LOGIN,
  oauth: LOGIN,
  proxy_unreachable: { code: 'proxy_unreachable', advice: ASK_OPERATOR },
  proxy_login: { code: 'proxy_login', advice: ASK_OPERATOR },
  proxy_refused: { code: 'proxy_refused', advice: ASK_OPERATOR },
  sender: { code: 'mail_sender_refused', advice: 'Set a From address that its account may send as.' },
};

export function noMailServer(): MailFault {
  return new MailFault(
    'no_mail_server',
    'No mail server is set up. Give the company or the tenant one, or ask the operator to set VALIJA_SMTP_URL.',
  );
}

/** Tenants are not told the details of the deployment's server, which are the operator's to know and to mend. */
export function faultOf(cause: MailServerError, owner: ServerOwner): MailFault {
  const { code, advice } = FAULTS[cause.code];

  if (owner === 'deployment') {
    const message = `This gateway's mail server failed at the step "${cause.code}". Its operator can run "valija doctor".`;

    return new MailFault('gateway_mail_server', message, { cause });
  }

  return new MailFault(code, `The ${owner}'s mail server failed. ${advice} ${cause.message}`, { cause });
}

export function adviceFor({ code }: MailServerError): string {
  return FAULTS[code].advice;
}
