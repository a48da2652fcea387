import { proxyErrors } from './proxy.js';
import { say, textFor } from './say.js';
import { testPartner } from './test-partner.js';

export interface Explanation {
  cause: string;
  remedy: string;
}

const retriesItself = say('Valija keeps trying by itself.', 'Valija sigue intentándolo por su cuenta.');
const askIfItLasts = say('If it lasts, tell the peer.', 'Si se prolonga, avisa al contacto.');
const tellOperator = say(
  'If it lasts, tell this gateway’s operator.',
  'Si se prolonga, avisa al operador de esta pasarela.',
);
const sendAnew = say('Send the file again as a new document.', 'Vuelve a enviar el archivo como documento nuevo.');
const timeRuns = say(
  'Meanwhile, a waiting document fails if its time runs out, and must then be retried.',
  'Mientras tanto, un documento en espera falla si vence su plazo, y entonces hay que reintentarlo.',
);
const checkRunning = say(
  'Check its address, and ask whether its gateway is running.',
  'Comprueba su dirección y pregunta si su pasarela está en marcha.',
);
const checkEmail = say(
  'The technical detail has the server’s words. Check the peer’s address, then retry.',
  'El detalle técnico recoge la respuesta del servidor. Revisa la dirección del contacto y reinténtalo.',
);

export const deliveryErrors: Record<string, Explanation> = {
  not_accepted: {
    cause: say('The peer has not accepted your company yet', 'El contacto aún no ha aceptado a tu empresa'),
    remedy: say(
      'Ask them to accept your Device ID: it is among their pending peers.',
      'Pídele que acepte tu ID de dispositivo: lo tiene entre sus contactos pendientes.',
    ),
  },
  paused: {
    cause: say('This peer is paused', 'Este contacto está en pausa'),
    remedy: `${say('Resume it to send.', 'Reanúdalo para enviar.')} ${timeRuns}`,
  },
  paused_by_peer: {
    cause: say('The peer has paused your company', 'El contacto ha puesto en pausa a tu empresa'),
    remedy: `${say('Ask them to resume it.', 'Pídele que reanude el intercambio.')} ${timeRuns}`,
  },
  no_address: {
    cause: say('No address is known for the peer', 'No se conoce ninguna dirección del contacto'),
    remedy: say('Give it an address, or wait for it to call.', 'Añade su dirección o espera a que se conecte.'),
  },
  unreachable: {
    cause: say('The peer cannot be reached', 'No se puede conectar con el contacto'),
    remedy: checkRunning,
  },
  timed_out: {
    cause: say('The peer did not answer in time', 'El contacto no ha respondido a tiempo'),
    remedy: checkRunning,
  },
  connection_closed: { cause: say('The connection was cut', 'Se ha cortado la conexión'), remedy: retriesItself },
  handshake_failed: {
    cause: say('No secure connection could be made', 'No se ha podido establecer una conexión segura'),
    remedy: say(
      'Check the port: something else may answer there.',
      'Comprueba el puerto: puede que responda otro programa.',
    ),
  },
  wrong_device: {
    cause: say('Someone else answers at that address', 'En esa dirección responde otro equipo'),
    remedy: say(
      'Check the address and the Device ID with the peer.',
      'Confirma la dirección y el ID de dispositivo con el contacto.',
    ),
  },
  network_not_allowed: {
    cause: say('The connection’s network is not allowed', 'La red de la conexión no está permitida'),
    remedy: say('Compare the allowed networks on both sides.', 'Revisa las redes permitidas en ambos lados.'),
  },
  shared_key_mismatch: {
    cause: say('The shared key is not the same on both sides', 'La clave compartida no coincide'),
    remedy: say('Set the same key on both sides, or none.', 'Pon la misma clave en ambos lados, o ninguna.'),
  },
  peer_unavailable: {
    cause: say('The peer cannot store documents right now', 'El contacto no puede guardar documentos ahora'),
    remedy: askIfItLasts,
  },
  peer_error: {
    cause: say('The peer answered with an error', 'El contacto ha respondido con un error'),
    remedy: askIfItLasts,
  },
  protocol_error: {
    cause: say('The two gateways did not understand each other', 'Las dos pasarelas no se han entendido'),
    remedy: askIfItLasts,
  },
  tenant_suspended: {
    cause: say('The operator has suspended this tenant', 'El operador ha suspendido este despacho'),
    remedy: `${say('Ask the operator to resume it.', 'Pide al operador que lo reactive.')} ${timeRuns}`,
  },
  sending_paused: {
    cause: say('The operator has paused all sending', 'El operador ha puesto en pausa todos los envíos'),
    remedy: say(
      'Documents wait, but their time keeps running. Those that run out of time fail when sending is resumed, and must then be retried.',
      'Los documentos esperan, pero su plazo sigue corriendo. Los que lo agoten fallarán al reanudarse los envíos, y habrá que reintentarlos.',
    ),
  },
  gateway_unavailable: {
    cause: say('This gateway was unavailable', 'Esta pasarela no estaba disponible'),
    remedy: tellOperator,
  },
  internal_error: { cause: say('This gateway had a fault', 'Esta pasarela ha tenido un fallo'), remedy: tellOperator },
  no_mail_server: {
    cause: say('No mail server is set up', 'No hay ningún servidor de correo configurado'),
    remedy: say(
      'Set one up under Outgoing mail, on the company’s page. An owner can set one for the whole firm, in Settings.',
      'Configura uno en Correo saliente, en la página de la empresa. Un propietario puede poner uno para todo el despacho, en Ajustes.',
    ),
  },
  mail_server_unreachable: {
    cause: say('The mail server cannot be reached', 'No se puede conectar con el servidor de correo'),
    remedy: say('Check its name and port, under Outgoing mail.', 'Revisa su nombre y su puerto, en Correo saliente.'),
  },
  mail_server_not_allowed: {
    cause: say('The mail server is not on a public address', 'El servidor de correo no tiene una dirección pública'),
    remedy: say(
      'Use another, or ask the operator to allow its network.',
      'Usa otro o pide al operador que permita su red.',
    ),
  },
  mail_server_tls: {
    cause: say(
      'No secure connection to the mail server could be made',
      'No se ha podido cifrar la conexión con el servidor de correo',
    ),
    remedy: say(
      'Under Outgoing mail, check the name on its certificate, and the port: 465 takes TLS, and 587 STARTTLS.',
      'En Correo saliente, revisa el nombre de su certificado y el puerto: el 465 usa TLS, y el 587, STARTTLS.',
    ),
  },
  mail_server_login: {
    cause: say('Signing in to the mail server failed', 'No se ha podido iniciar sesión en el servidor de correo'),
    remedy: say(
      'Give its user name and its password or OAuth settings again, under Outgoing mail.',
      'Vuelve a escribir su usuario y su contraseña o sus datos de OAuth, en Correo saliente.',
    ),
  },
  mail_sender_refused: {
    cause: say('The mail server does not accept the sender’s address', 'El servidor de correo no acepta el remitente'),
    remedy: say(
      'Under Outgoing mail, give an address that its account may send as.',
      'En Correo saliente, indica una dirección con la que su cuenta pueda enviar.',
    ),
  },
  gateway_mail_server: {
    cause: say('This gateway’s mail server does not work', 'El servidor de correo de esta pasarela no funciona'),
    remedy: say(
      'Tell this gateway’s operator, or set up a server of your own under Outgoing mail.',
      'Avisa al operador de esta pasarela o configura un servidor propio en Correo saliente.',
    ),
  },
  mail_rate_limited: {
    cause: say(
      'The firm has reached its limit of mails for this hour',
      'El despacho ha alcanzado su límite de correos de esta hora',
    ),
    remedy: say(
      'Sending goes on when the hour is over. The operator can raise the limit.',
      'Los envíos seguirán cuando termine la hora. El operador puede subir el límite.',
    ),
  },
  mail_deferred: {
    cause: say('The mail server did not take it for now', 'El servidor de correo no lo ha aceptado por ahora'),
    remedy: retriesItself,
  },
  mail_refused: {
    cause: say('The mail server refused it', 'El servidor de correo lo ha rechazado'),
    remedy: checkEmail,
  },
  mail_too_large: {
    cause: say('It is too large to mail', 'Es demasiado grande para enviarlo por correo'),
    remedy: say(
      'Send a smaller file. Or ask the operator to set a public URL, and retry: it then goes as a link.',
      'Envía un archivo menor. O pide al operador que configure una URL pública y reinténtalo: irá como enlace.',
    ),
  },
  bounced: { cause: say('The mail came back undelivered', 'El correo ha vuelto sin entregarse'), remedy: checkEmail },
  no_public_url: {
    cause: say(
      'This gateway has no public URL to put in a mail',
      'Esta pasarela no tiene una URL pública que poner en un correo',
    ),
    remedy: say('Its operator can set one.', 'Su operador puede configurarla.'),
  },
  too_large: {
    cause: say('The peer refused it as too large', 'El contacto lo ha rechazado por su tamaño'),
    remedy: say(
      'Send a smaller file, or ask them to raise their limit and retry.',
      'Envía un archivo menor, o pídele que suba su límite y reinténtalo.',
    ),
  },
  id_conflict: {
    cause: say(
      'The peer has another document with this identifier',
      'El contacto ya tiene otro documento con este identificador',
    ),
    remedy: sendAnew,
  },
  hash_mismatch: {
    cause: say('What arrived was not what had been stored', 'Lo que llegó no coincide con lo que se guardó'),
    remedy: sendAnew,
  },
  rejected: {
    cause: say('The peer’s gateway refused it', 'La pasarela del contacto lo ha rechazado'),
    remedy: say('Ask them why before you retry.', 'Pregúntale el motivo antes de reintentarlo.'),
  },
  as2_not_set_up: {
    cause: say('Your company has no AS2 identity', 'Tu empresa no tiene identidad AS2'),
    remedy: `${say('Give it one on its page.', 'Créala en su página.')} ${timeRuns}`,
  },
  local_url: {
    cause: say(
      'The peer cannot reach this gateway to send its MDNs',
      'El contacto no puede llegar a esta pasarela para enviar sus MDN',
    ),
    remedy: say(
      'Ask for synchronous MDNs, or ask the operator for a public address.',
      'Pide MDN síncronos, o pide al operador una dirección pública.',
    ),
  },
  certificate_expired: {
    cause: say('A certificate has expired, or is not valid yet', 'Un certificado ha caducado o aún no es válido'),
    remedy: say('Replace it with one that is valid now.', 'Sustitúyelo por uno que esté en vigor.'),
  },
  ...proxyErrors,
  unknown_host: {
    cause: say('The host in the peer’s URL was not found', 'No se ha encontrado el servidor de la URL del contacto'),
    remedy: say(
      'Check the URL with the peer. If it is right, tell the operator: behind a proxy, the gateway may be unable to look names up.',
      'Confirma la URL con el contacto. Si es correcta, avisa al operador: detrás de un proxy, puede que la pasarela no resuelva nombres.',
    ),
  },
  address_not_allowed: {
    cause: say('The peer’s address may not be called', 'No está permitido llamar a la dirección del contacto'),
    remedy: say(
      'Check its URL and its allowed networks. Only the operator can allow a private network.',
      'Revisa su URL y sus redes permitidas. Solo el operador puede permitir una red privada.',
    ),
  },
  tls_failed: {
    cause: say('No HTTPS connection could be made', 'No se ha podido establecer una conexión HTTPS'),
    remedy: say(
      'Check the URL’s port. If the peer’s HTTPS certificate is its own, the operator must trust it.',
      'Comprueba el puerto de la URL. Si el certificado HTTPS del contacto es propio, el operador debe confiar en él.',
    ),
  },
  http_error: {
    cause: say('The peer’s server refused the call', 'El servidor del contacto ha rechazado la llamada'),
    remedy: say(
      'Check the URL, the user name and the password with the peer.',
      'Confirma la URL, el usuario y la contraseña con el contacto.',
    ),
  },
  missing_mdn: {
    cause: say('The peer answered without an MDN', 'El contacto ha respondido sin MDN'),
    remedy: say(
      'It may have the document, which Valija keeps sending. Check the URL, and whether its MDNs are asynchronous.',
      'Puede que tenga el documento, y Valija sigue enviándolo. Comprueba la URL y si sus MDN son asíncronos.',
    ),
  },
  invalid_mdn: {
    cause: say('The peer’s MDN could not be verified', 'No se ha podido verificar el MDN del contacto'),
    remedy: say(
      'Valija keeps trying. Compare the AS2 ids, certificates and settings on both sides.',
      'Valija sigue intentándolo. Compara los identificadores AS2, los certificados y los ajustes de ambos lados.',
    ),
  },
  mdn_error: {
    cause: say('The peer refused it in its MDN', 'El contacto lo ha rechazado en su MDN'),
    remedy: say('Mend what its answer names, then retry.', 'Corrige lo que indica su respuesta y reinténtalo.'),
  },
  already_received: {
    cause: say(
      'The peer says that it has it already, but gave no proof',
      'El contacto dice que ya lo tiene, pero no ha dado prueba',
    ),
    remedy: say(
      'It has most likely arrived. Ask them before sending the file anew, which could double it.',
      'Lo más probable es que haya llegado. Pregúntale antes de enviar el archivo de nuevo, porque podría duplicarse.',
    ),
  },
  unsendable: {
    cause: say('AS2 cannot carry its type or its file name', 'AS2 no admite su tipo o su nombre de archivo'),
    remedy: sendAnew,
  },
  expired: {
    cause: say('Its time ran out before it could be sent', 'Se agotó el plazo antes de poder enviarlo'),
    remedy: say(
      'It never left. Retry it once the peer can be reached.',
      'No llegó a salir. Reinténtalo cuando haya conexión con el contacto.',
    ),
  },
  channel_changed: {
    cause: say('Its peer changed its channel before it was sent', 'Su contacto cambió de canal antes de enviarlo'),
    remedy: say(
      'An invoice’s status travels only between Valija gateways. Tell the peer yourself, and dismiss this.',
      'El estado de una factura solo viaja entre pasarelas Valija. Avisa tú al contacto y descarta este documento.',
    ),
  },
  peer_removed: {
    cause: say('Its peer was removed before it was sent', 'Se eliminó el contacto antes de enviarlo'),
    remedy: say('Add the peer again, then retry.', 'Vuelve a añadir el contacto y reinténtalo.'),
  },
  transfer_interrupted: {
    cause: say('A large document keeps being cut off', 'Un documento grande se corta una y otra vez'),
    remedy: say(
      'The connection breaks before it is through, and the documents behind it wait. Valija keeps trying. To let the others go, give that one up on its page.',
      'La conexión se corta antes de que termine, y los documentos posteriores esperan. Valija sigue intentándolo. Para que salgan los demás, desiste de ese en su página.',
    ),
  },
  given_up: {
    cause: say('A user gave it up before it was sent', 'Un usuario desistió antes de que se enviara'),
    remedy: say(
      'It never left. Retry it if it should go after all, or else dismiss it.',
      'No llegó a salir. Reinténtalo si al final debe enviarse, o descártalo.',
    ),
  },
  idempotency_conflict: {
    cause: say(
      'The peer already has another file that was sent under the same reference',
      'El contacto ya tiene otro archivo enviado con la misma referencia',
    ),
    remedy: say(
      'Your system used this idempotency key before this gateway was restored, so a retry will not help. Look at what the peer got. If it needs this file too, send it as a new document.',
      'Tu programa usó esta clave de idempotencia antes de restaurar esta pasarela, así que reintentarlo no sirve. Mira qué recibió el contacto. Si también necesita este archivo, envíalo como documento nuevo.',
    ),
  },
  outcome_unknown: {
    cause: say('It was sent, but no receipt came back', 'Se envió, pero no llegó el acuse de recibo'),
    remedy: say(
      'It may have arrived. If it went to a Valija gateway, a retry to that gateway cannot double it. Otherwise ask the peer first.',
      'Puede que haya llegado. Si fue a una pasarela Valija, reintentarlo con ella no lo duplica. Si no, pregunta antes al contacto.',
    ),
  },
};

/** `about` is the peer or the document that has the error. */
export function explainDeliveryError(code: string, about?: { test?: boolean }): Explanation {
  if (about?.test && code === 'paused_by_peer') return testPartner.tookOffline;

  return (
    textFor(deliveryErrors, code) ?? {
      cause: say('It could not be delivered', 'No se ha podido entregar'),
      remedy: tellOperator,
    }
  );
}
