import type { Document } from '../../client/index.js';
import { useRights, useUser } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { senderName } from './naming.js';

const ALL = { query: { limit: 500 } };

/**
 * The names, by id, of those who may have sent a document: the user, the senders of these documents, and the users and
 * API keys that the user may list. Those lists are asked for only while they are `wanted`.
 */
export function useSenders(documents: Document[], wanted: boolean): Record<string, string> {
  const user = useUser();
  const { own, manageTenant } = useRights();
  const users = useAnswer('listUsers', ALL, { pace: 'still', enabled: wanted && own }).data?.data ?? [];
  const keys = useAnswer('listApiKeys', ALL, { pace: 'still', enabled: wanted && manageTenant }).data?.data ?? [];

  const senders = [
    ...[user, ...users].map(({ id, email }) => ({ id, name: email })),
    ...keys,
    ...documents.flatMap(({ sentBy }) => (sentBy ? { id: sentBy.id, name: senderName(sentBy) } : [])),
  ];

  return Object.fromEntries(senders.sort((a, b) => a.name.localeCompare(b.name)).map(({ id, name }) => [id, name]));
}
