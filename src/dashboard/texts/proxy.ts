import type { ProxyFailure } from '../../base/proxy-failures.js';
import { say } from './say.js';

export const proxyErrors: Record<ProxyFailure, { cause: string; remedy: string }> = {
  proxy_unreachable: {
    cause: say('This gateway cannot reach its proxy', 'Esta pasarela no puede conectar con su proxy'),
    remedy: say(
      'Ask the operator to check that the proxy is running, and its address in VALIJA_PROXY_URL.',
      'Pide al operador que compruebe si el proxy está en marcha y su dirección en VALIJA_PROXY_URL.',
    ),
  },
  proxy_login: {
    cause: say('This gateway’s proxy refuses its login', 'El proxy de esta pasarela rechaza sus credenciales'),
    remedy: say(
      'Ask the operator to check the user name and the password in VALIJA_PROXY_URL.',
      'Pide al operador que revise el usuario y la contraseña en VALIJA_PROXY_URL.',
    ),
  },
  proxy_refused: {
    cause: say('This gateway’s proxy does not allow the call', 'El proxy de esta pasarela no permite la llamada'),
    remedy: say(
      'Ask the operator to allow that server and port in the proxy, or to list the server in VALIJA_NO_PROXY.',
      'Pide al operador que permita ese servidor y ese puerto en el proxy, o que añada el servidor a VALIJA_NO_PROXY.',
    ),
  },
};

/** The same, where there is room for one text only. */
export const proxySentences = Object.fromEntries(
  Object.entries(proxyErrors).map(([code, { cause, remedy }]) => [code, `${cause}. ${remedy}`]),
) as Record<ProxyFailure, string>;
