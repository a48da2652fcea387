import type { Language } from '../../base/channels.js';
import type { ProofName } from './provenance.js';

/** Each proof in plain words, for exports, errors and the command line. None may claim more than was shown. */
export const PROOF_WORDS: Record<ProofName, Record<Language, string>> = {
  receipt: { en: 'the recipient signed a receipt', es: 'el destinatario firmó un acuse de recibo' },
  ack: { en: 'the recipient acknowledged it, without signing', es: 'el destinatario lo confirmó, sin firmar' },
  mdn: { en: 'the recipient signed an AS2 receipt (MDN)', es: 'el destinatario firmó un acuse AS2 (MDN)' },
  unsigned_mdn: {
    en: 'an AS2 receipt (MDN) came back, unsigned',
    es: 'llegó un acuse AS2 (MDN), sin firma',
  },
  mail_server: {
    en: 'a mail server took it; nothing proves that it arrived',
    es: 'lo aceptó un servidor de correo; nada prueba que llegara',
  },
  certificate: {
    en: "the sender's certificate proves who sent it",
    es: 'el certificado del remitente prueba quién lo envió',
  },
  signature: {
    en: "the sender's AS2 signature proves who sent it",
    es: 'la firma AS2 del remitente prueba quién lo envió',
  },
  dmarc: {
    en: "the mailbox's server vouched for the sender's domain (DMARC)",
    es: 'el servidor del buzón validó el dominio del remitente (DMARC)',
  },
  uploader: {
    en: 'a user or an API key uploaded it; nothing proves how it travelled',
    es: 'lo subió un usuario o una clave de API; nada prueba cómo viajó',
  },
  none: { en: 'nothing proves who sent it', es: 'nada prueba quién lo envió' },
};
