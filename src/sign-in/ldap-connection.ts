import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls, rootCertificates, type ConnectionOptions } from 'node:tls';
import { Client, InvalidCredentialsError, InvalidDNSyntaxError, ResultCodeError } from 'ldapts';
import { isTlsFailure, messageOf } from '../base/errors.js';
import { ProviderError } from './errors.js';
import { SIGN_IN_LIMITS } from './person.js';

export interface DirectoryAccess {
  url: string;
  /** The name in the server's certificate. */
  host: string;
  /** Those of the host's addresses that the guard allows. No other is connected to. */
  addresses: { address: string; family: number }[];
  /** For `ldap://`. */
  startTls: boolean;
  /** PEM, trusted beside the public authorities. */
  authorities: string[];
  bindDn: string;
  bindPassword: string;
}

/** A connection that is bound as the service account. It is never opened again: ldapts would do so without TLS. */
export async function connectToDirectory(access: DirectoryAccess): Promise<Client> {
  const { url, host, addresses, startTls, authorities } = access;
  const { protocol, port } = new URL(url);
  const isTls = protocol === 'ldaps:';

  const tls: ConnectionOptions = {
    host,
    servername: isIP(host) === 0 ? host : undefined,
    ca: authorities.length > 0 ? [...rootCertificates, ...authorities] : undefined,
  };

  let isOpened = false;

  const open = (): Socket => {
    if (isOpened) throw new ProviderError('unreachable', 'The directory closed the connection.');
    isOpened = true;

    return connect({
      host,
      port: Number(port) || (isTls ? 636 : 389),
      autoSelectFamily: true,
      lookup: (_host, _options, found) => found(null, addresses),
    });
  };

  const client = new Client({
    url,
    timeout: SIGN_IN_LIMITS.answerMs,
    connectTimeout: SIGN_IN_LIMITS.answerMs,
    createConnection: () => bounded(open()),
    createSecureConnection: (upgrade: unknown) =>
      bounded(connectTls({ ...tls, socket: (upgrade as ConnectionOptions).socket ?? open() })),
  });

  if (!isTls && startTls) {
    await client.startTLS().catch((error: unknown) => {
      if (!(error instanceof ResultCodeError)) throw error;

      throw new ProviderError('tls', `The directory does not offer StartTLS: ${error.message}`);
    });
  }

  await client.bind(access.bindDn, access.bindPassword).catch((error: unknown) => {
    if (!(error instanceof InvalidCredentialsError || error instanceof InvalidDNSyntaxError)) throw error;

    throw new ProviderError('wrong_service_account', `The directory refused the service account: ${error.message}`);
  });

  return client;
}

export function directoryErrorOf(error: unknown): ProviderError {
  if (error instanceof ProviderError) return error;
  if (error instanceof ResultCodeError) return new ProviderError('unexpected', `The directory said: ${error.message}`);

  return isTlsFailure((error as NodeJS.ErrnoException).code)
    ? new ProviderError('tls', `TLS with the directory failed: ${messageOf(error)}`)
    : new ProviderError('unreachable', `The directory could not be asked: ${messageOf(error)}`);
}

function bounded<Kind extends Socket>(socket: Kind): Kind {
  return socket.on('data', () => {
    if (socket.bytesRead > SIGN_IN_LIMITS.directoryBytes) socket.destroy(new Error('Its answers are too long.'));
  });
}
