import type { Language } from '../../base/channels.js';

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

export function testNotice(language: Language, senderName: string): Wording {
  return language === 'es'
    ? { subject: 'Prueba de correo de Valija', text: `Valija puede enviar correo en nombre de ${senderName}.\n` }
    : { subject: 'A test mail from Valija', text: `Valija can send mail on behalf of ${senderName}.\n` };
}
