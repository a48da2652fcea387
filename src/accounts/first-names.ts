import type { Prisma } from '../store/generated/client.js';

export const LANGUAGES = ['en', 'es'] as const;

export type Language = (typeof LANGUAGES)[number];

/** The names that Valija gives to what it creates by itself. They start in English, since no user has come yet. */
export const FIRST_NAMES: Record<Language, { tenant: string; company: string; apiKey: string }> = {
  en: { tenant: 'My firm', company: 'My company', apiKey: 'First key' },
  es: { tenant: 'Mi despacho', company: 'Mi empresa', apiKey: 'Primera clave' },
};

/** Puts those names into the first owner's language. A company with peers keeps its name, which they may know it by. */
export async function translateFirstNames(
  transaction: Prisma.TransactionClient,
  tenantId: string,
  language: Language,
): Promise<void> {
  const [from, to] = [FIRST_NAMES.en, FIRST_NAMES[language]];

  await transaction.tenant.updateMany({ where: { id: tenantId, name: from.tenant }, data: { name: to.tenant } });
  await transaction.apiKey.updateMany({ where: { tenantId, name: from.apiKey }, data: { name: to.apiKey } });
  await transaction.company.updateMany({
    where: { tenantId, name: from.company, peers: { none: {} } },
    data: { name: to.company },
  });
}
