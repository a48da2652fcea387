import { readFile } from 'node:fs/promises';
import { createSecureContext, type ConnectionOptions, type SecureContext } from 'node:tls';
import { messageOf } from '../../base/errors.js';
import type { SslMode, TlsParameters } from './url.js';

/** One way to protect a connection. */
export interface Encryption {
  /** How much of the server's certificate is checked; `none` is no TLS at all. */
  level: 'full' | 'issuer' | 'unchecked' | 'none';
  /** Both drivers take it as their `ssl`. */
  ssl: ConnectionOptions | false;
}

/**
 * What `sslmode` allows, in the order in which to try it. That is libpq's order, except that a mode which allows less
 * than the full check tries the full check first. Release 0.1.0 demanded it in those modes, so a server that passed it
 * then is not trusted more easily now.
 */
export async function encryptionsFor(parameters: TlsParameters): Promise<Encryption[]> {
  const none: Encryption = { level: 'none', ssl: false };
  if (parameters.mode === 'disable') return [none];

  const secureContext = await secureContextOf(parameters);
  const hasOwnRoot = parameters.files.sslrootcert !== undefined;
  const full: Encryption = { level: 'full', ssl: { secureContext } };
  const lesser: Encryption = hasOwnRoot
    ? { level: 'issuer', ssl: { secureContext, checkServerIdentity: () => undefined } }
    : { level: 'unchecked', ssl: { secureContext, rejectUnauthorized: false } };

  const byMode = {
    allow: [full, none, lesser],
    prefer: [full, lesser, none],
    require: [full, lesser],
    // Anybody can get a certificate from a public authority, so with those only the name proves something.
    'verify-ca': hasOwnRoot ? [full, lesser] : [full],
    'verify-full': [full],
  };

  return parameters.mode === undefined ? [lesser, none] : byMode[parameters.mode];
}

/** What to tell the operator when a mode has settled for less than the full check. */
export function warningAbout({ level }: Encryption, mode: SslMode | undefined): string | undefined {
  if (level === 'full' || mode === undefined || mode === 'disable') return undefined;

  const weakness = {
    issuer: "The name in the database's certificate is not checked",
    unchecked: "The database's certificate is not checked",
    none: 'Connections to the database are not encrypted',
  }[level];

  return `${weakness}, which sslmode=${mode} allows. To rule out an impostor, use sslmode=verify-full`;
}

async function secureContextOf({ files, keyPassword }: TlsParameters): Promise<SecureContext> {
  const read = async (name: keyof typeof files): Promise<Buffer | undefined> => {
    const path = files[name];
    if (path === undefined) return undefined;

    const content = await readFile(path).catch((error: unknown) => {
      throw new Error(`its ${name} cannot be read: ${messageOf(error)}`, { cause: error });
    });

    // Node would pass over such a file without a word.
    if (!content.includes('-----BEGIN ')) throw new Error(`its ${name}, ${path}, is not a PEM file`);

    return content;
  };

  const [ca, cert, key] = [await read('sslrootcert'), await read('sslcert'), await read('sslkey')];

  try {
    return createSecureContext({ ca, cert, key, passphrase: keyPassword });
  } catch (error) {
    throw new Error(`its sslcert, sslkey and sslpassword do not go together: ${messageOf(error)}`, { cause: error });
  }
}
