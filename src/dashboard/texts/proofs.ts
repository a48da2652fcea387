import type { Document } from '../../client/index.js';
import { say } from './say.js';

export type Proof = NonNullable<Document['proof']>;

const unsigned = say('Delivered, unsigned', 'Entregado, sin firma');

/** In place of "Delivered", for a document that has less to show than a signature of its recipient. */
export const deliveryNames: Partial<Record<Proof, string>> = {
  ack: unsigned,
  unsigned_mdn: unsigned,
  mail_server: say('Handed to the mail server', 'Remitido al servidor de correo'),
};

/** In the timeline, in place of the entry for a signed receipt. */
export const deliverySteps: Partial<Record<Proof, string>> = {
  ack: say('Acknowledged by the peer, with no signature', 'El contacto acusó recibo, sin firmarlo'),
  mdn: say('Acknowledged by a signed MDN', 'El contacto acusó recibo con un MDN firmado'),
  unsigned_mdn: say('Acknowledged by an unsigned MDN', 'El contacto acusó recibo con un MDN sin firmar'),
  mail_server: deliveryNames.mail_server,
};

/** What each proof shows, and what it does not. */
export const proofMeanings: Record<Proof, string> = {
  receipt: say('The peer signed a receipt for this very file.', 'El contacto firmó un acuse de este mismo archivo.'),
  ack: say(
    'The peer confirmed it, but signed nothing that you could show to others.',
    'El contacto lo confirmó, pero no firmó nada que puedas mostrar a terceros.',
  ),
  mdn: say(
    'The peer signed an AS2 receipt (MDN) for this very file.',
    'El contacto firmó un acuse AS2 (MDN) de este mismo archivo.',
  ),
  unsigned_mdn: say(
    'An AS2 receipt (MDN) came back, but with no signature to show who wrote it.',
    'Llegó un acuse AS2 (MDN), pero sin firma que demuestre quién lo emitió.',
  ),
  mail_server: say(
    'A mail server took it. That is no receipt: nothing shows that it arrived or was read.',
    'Un servidor de correo lo aceptó. Eso no es un acuse: nada demuestra que haya llegado ni que se haya leído.',
  ),
  certificate: say(
    'The peer’s certificate proves that it is the sender.',
    'El certificado del contacto demuestra que es el remitente.',
  ),
  signature: say(
    'The peer’s AS2 signature proves that it is the sender.',
    'La firma AS2 del contacto demuestra que es el remitente.',
  ),
  dmarc: say(
    'Your mail server checked that it came from that address’s domain (DMARC).',
    'Tu servidor de correo comprobó que venía del dominio de esa dirección (DMARC).',
  ),
  uploader: say('One of your own users or API keys uploaded it.', 'Lo subió uno de tus usuarios o claves de API.'),
  none: say(
    'Nothing proves who sent it. Anyone can write another’s name or address, or use a link that they were passed.',
    'Nada demuestra quién lo envió. Cualquiera puede poner el nombre o la dirección de otro, o usar un enlace que le hayan pasado.',
  ),
};

export const proofs = {
  proof: say('What is proved', 'Qué está demostrado'),
  unproved: say('Sender not proved', 'Remitente sin demostrar'),
  unknownSender: say('Unknown sender', 'Remitente desconocido'),
  guestLink: say('Guest link', 'Enlace de invitado'),
  uploadedBy: (name: string) => say(`Uploaded by ${name}`, `Subido por ${name}`),
  toAddress: say('Recipient’s address', 'Dirección del destinatario'),
  fromAddress: say('Sender’s address', 'Dirección del remitente'),
};
