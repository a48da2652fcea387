import type { Language } from '../../base/channels.js';
import { utcMinuteIn } from '../../base/calendar/time-zone.js';

export type LinkNotice = 'invitation' | 'reset' | 'forgotten';

interface Wording {
  subject: string;
  text: string;
}

/** The subject, what stands before the link, and what stands after it. */
type LinkTexts = Record<LinkNotice, (tenant: string) => [string, string, string]>;

const LINK_TEXTS: Record<Language, LinkTexts> = {
  en: {
    invitation: (tenant) => [
      `${tenant} invites you to Valija`,
      `${tenant} invites you to Valija, where it handles its invoices. Choose your password here:`,
      'The link works once, for seven days.',
    ],
    reset: (tenant) => [
      `Your password for ${tenant}`,
      `An owner of ${tenant} has made you a link to choose a new password for Valija:`,
      'The link works once, for seven days. Until you use it, your password stays as it is.',
    ],
    forgotten: (tenant) => [
      `Your password for ${tenant}`,
      `Someone has asked for a new password for your Valija account at ${tenant}. Choose it here:`,
      'The link works once, for an hour. If it was not you, do nothing: your password stays as it is.',
    ],
  },
  es: {
    invitation: (tenant) => [
      `${tenant} te invita a Valija`,
      `${tenant} te invita a Valija, donde gestiona sus facturas. Elige aquí tu contraseña:`,
      'El enlace sirve una sola vez, durante siete días.',
    ],
    reset: (tenant) => [
      `Tu contraseña de ${tenant}`,
      `Un propietario de ${tenant} te ha creado un enlace para elegir una nueva contraseña de Valija:`,
      'El enlace sirve una sola vez, durante siete días. Hasta que lo uses, tu contraseña no cambia.',
    ],
    forgotten: (tenant) => [
      `Tu contraseña de ${tenant}`,
      `Alguien ha pedido una nueva contraseña para tu cuenta de Valija en ${tenant}. Elígela aquí:`,
      'El enlace sirve una sola vez, durante una hora. Si no has sido tú, no hagas nada: tu contraseña no cambia.',
    ],
  },
};

export function linkNotice(kind: LinkNotice, language: Language, tenantName: string, url: string): Wording {
  const [subject, before, after] = LINK_TEXTS[language][kind](tenantName);

  return { subject, text: `${before}\n\n${url}\n\n${after}\n` };
}

export interface PairingInvitation {
  /** The company's name and tax id. */
  inviter: { name: string; taxId: string | null };
  code: string;
  /** Absent if it would work only on the inviter's own network. */
  url: string | undefined;
  expiresAt: Date;
}

/** The code and the link each have a paragraph of their own, so that they are easy to copy. */
export function pairingNotice(language: Language, { inviter, code, url, expiresAt }: PairingInvitation): Wording {
  const { name, taxId } = inviter;
  const until = utcMinuteIn(language, expiresAt);

  const [subject, ...paragraphs] =
    language === 'es'
      ? [
          `${name} te invita a intercambiar facturas con Valija`,
          `${name}${taxId ? ` (NIF ${taxId})` : ''} te invita a intercambiar facturas directamente, con Valija.`,
          'Si tu empresa usa Valija, abre Contactos, elige «Pegar un código» y pega este. En un terminal, pásalo a «valija join».',
          code,
          ...(url ? ['El código también está en esta página:', url] : []),
          `Si no usas Valija, hace falta uno, como el de tu gestoría: reenvíale este correo. Si no lo tiene, díselo a ${name}, que puede enviarte las facturas por correo.`,
          `El código sirve una sola vez, hasta el ${until}. Quien lo use primero pasa a ser contacto de ${name}, así que no lo des a nadie más.`,
        ]
      : [
          `${name} invites you to exchange invoices with Valija`,
          `${name}${taxId ? ` (tax id ${taxId})` : ''} invites you to exchange invoices directly, with Valija.`,
          'If your company uses Valija, open Peers, choose "Paste a code" and paste this one. In a terminal, give it to "valija join".',
          code,
          ...(url ? ['The code is also on this page:', url] : []),
          `If you have no Valija, one is needed, such as your accounting firm's: forward this mail to the firm. If it has none, tell ${name}, who can send you invoices by mail.`,
          `The code works once, until ${until}. Whoever uses it first becomes a peer of ${name}, so give it to nobody else.`,
        ];

  return { subject, text: `${paragraphs.join('\n\n')}\n` };
}

export function testNotice(language: Language, senderName: string): Wording {
  return language === 'es'
    ? { subject: 'Prueba de correo de Valija', text: `Valija puede enviar correo en nombre de ${senderName}.\n` }
    : { subject: 'A test mail from Valija', text: `Valija can send mail on behalf of ${senderName}.\n` };
}
