import { constants } from 'node:crypto';
import { createSecureContext, type SecureContext, type TLSSocket } from 'node:tls';
import { CertificateError, TlsError } from '../errors.js';
import { presentedIdentity, privateKeyPemOf, type Identity } from '../identity/certificate.js';
import type { Link } from '../session/types.js';
import { unmapIp } from './address.js';

const CIPHER_SUITES = 'TLS_CHACHA20_POLY1305_SHA256:TLS_AES_256_GCM_SHA384:TLS_AES_128_GCM_SHA256';

const contexts = new WeakMap<Identity, SecureContext>();

export function secureContextOf(identity: Identity): SecureContext {
  const context =
    contexts.get(identity) ??
    createSecureContext({
      cert: identity.certificatePem,
      key: privateKeyPemOf(identity),
      minVersion: 'TLSv1.3',
      ciphers: CIPHER_SUITES,
      honorCipherOrder: true,
      // No session tickets: one issued under one server name would resume under another, with no certificate shown.
      secureOptions: constants.SSL_OP_NO_TICKET,
      // Trust comes from the certificate's hash alone. An empty list also saves loading the public authorities.
      ca: [],
    });

  contexts.set(identity, context);

  return context;
}

/** Makes a `Link` from a finished handshake. It requires a certificate, since TLS lets a client without one finish. */
export function linkOf(socket: TLSSocket, local: Identity, direction: Link['direction']): Link {
  if (socket.isSessionReused()) throw new TlsError('A resumed TLS session shows no certificate.');

  const { raw } = socket.getPeerCertificate() as { raw?: Buffer };
  if (!raw) throw new CertificateError('The peer presented no certificate.');

  socket.setNoDelay(true);

  return {
    stream: socket,
    local,
    remote: presentedIdentity(raw),
    direction,
    transport: 'tcp',
    remoteIp: unmapIp(socket.remoteAddress ?? ''),
    remotePort: socket.remotePort,
  };
}
