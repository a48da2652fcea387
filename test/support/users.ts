import { createHmac, randomBytes } from 'node:crypto';
import { decodeBase32 } from '../../src/base/base32.js';
import { Api, type Answer } from './api.js';
import type { Deployment } from './deployment.js';

export const PASSWORD = 'correct horse battery';

export const newEmail = (): string => `${randomBytes(6).toString('hex')}@example.com`;

/** The API as the browser that got this answer would call it. */
export function browserOf(url: string, answer: Answer): Api {
  if (answer.status !== 200) throw new Error(`HTTP ${answer.status}: ${answer.bytes.toString()}`);

  const cookie = answer.headers.get('set-cookie')?.split(';')[0] ?? '';

  return new Api(url, undefined, { cookie, 'x-csrf-token': answer.json.csrfToken });
}

export function redeem(url: string, link: { url: string }, fields: object = {}): Promise<Answer> {
  return new Api(url).attempt('POST', '/v1/auth/redeem', {
    token: new URL(link.url).hash.slice(1),
    password: PASSWORD,
    ...fields,
  });
}

/** A signed-in owner of the tenant that `api` belongs to. */
export async function ownerOf(site: Pick<Deployment, 'operator'>, api: Api, email = newEmail()): Promise<Api> {
  const link = await site.operator.post(`/v1/tenants/${(await api.get('/v1/tenant')).id}/owner-link`);

  return browserOf(api.url, await redeem(api.url, link, { email }));
}

export async function invited(owner: Api, fields: object): Promise<Api> {
  const { link } = await owner.post('/v1/users', { email: newEmail(), ...fields });

  return browserOf(owner.url, await redeem(owner.url, link));
}

export async function keyOf(api: Api, fields: object): Promise<Api> {
  return new Api(api.url, (await api.post('/v1/api-keys', { name: 'Key', ...fields })).apiKey);
}

/** What an authenticator app shows for a secret in base 32. Worked out here from RFC 6238, apart from the gateway's library. */
export function totpCode(secret: string, atMs = Date.now()): string {
  const counter = Buffer.alloc(8);
  counter.writeBigUInt64BE(BigInt(Math.floor(atMs / 30_000)));

  const digest = createHmac('sha1', decodeBase32(secret)).update(counter).digest();

  return String((digest.readUInt32BE(digest[19] & 15) & 0x7fffffff) % 1_000_000).padStart(6, '0');
}

export async function addTwoStep(user: Api, atMs = Date.now(), password = PASSWORD) {
  const { secret, setUp } = await user.post('/v1/auth/two-step/set-up', { password });

  return { secret, ...(await user.post('/v1/auth/two-step', { setUp, code: totpCode(secret, atMs) })) };
}
