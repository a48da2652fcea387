import type { Answer } from '../../client/index.js';
import { mail as texts } from '../texts/mailboxes.js';

export const MAIL_PATHS = {
  waiting: '/mail',
  tray: '/mail/tray',
  problem: '/mail/problems',
  no_files: '/mail/without-files',
  all: '/mail/all',
  mailboxes: '/mail/mailboxes',
};

export type MailTab = keyof typeof MAIL_PATHS;
export type Mail = Answer<'listMails'>['data'][number];
export type MailFile = Mail['files'][number];

/** The files of one mail that are one company's or, with null, the tray's. */
export interface Share {
  mail: Mail;
  companyId: string | null;
  files: MailFile[];
}

export function sharesOf(mail: Mail, files = mail.files): Share[] {
  const places = [...new Set(files.map(({ companyId }) => companyId))];

  return places.map((companyId) => ({
    mail,
    companyId,
    files: files.filter((file) => file.companyId === companyId),
  }));
}

export function isUndecided({ state }: MailFile): boolean {
  return state === 'waiting' || state === 'tray' || state === 'left';
}

export function mailTitle({ subject, isRestricted }: Mail): string {
  return subject ?? (isRestricted ? texts.restrictedTitle : texts.noSubject);
}

export function senderOf({ from }: Mail): string {
  return from ?? texts.noSender;
}
