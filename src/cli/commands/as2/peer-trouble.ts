import type { Peer } from '../../../client/index.js';

export const AS2_TEST_CAVEAT =
  'No message was sent, so this does not show that the AS2 ids and certificates are right. A document will.';

export function as2RefusalLines({ name, as2 }: Peer): string[] {
  if (!as2?.lastRefusal) return [];

  const { at, message } = as2.lastRefusal;

  return [
    '',
    `Warning: a message in the name of ${name ?? as2.id} was refused at ${at}. Its sender was told: ${message}`,
    'Compare the certificates and settings with the partner, which must then send it again.',
  ];
}
