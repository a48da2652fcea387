import { expect } from 'vitest';
import { Company, type Deployment } from './deployment.js';
import { ownerOf, PASSWORD } from './users.js';

export const ANA = { name: 'Construcciones Muñoz SL', taxId: 'B00000018' };
export const BRUNO = { name: 'Bruno Ibáñez SA', taxId: 'A00000026' };
export const CARLA = { name: 'Carla Ruiz SL', taxId: 'B00000034' };

export const pathOf = ({ id }: Company) => `/v1/companies/${id}`;
export const peersOf = (company: Company) => company.api.all(`${pathOf(company)}/peers`);
export const invite = (company: Company, fields = {}) => company.api.post(`${pathOf(company)}/invitations`, fields);

export function attemptJoin(company: Company, { code }: { code: string }, fields = {}) {
  return company.api.attempt('POST', `${pathOf(company)}/invitations/accept`, { code, ...fields });
}

/** The peer that `company` has for `other`, if any. */
export async function peerFor(company: Company, other: { deviceId: string }) {
  return (await peersOf(company)).find(({ deviceId }) => deviceId === other.deviceId);
}

/** Waits until `company` has a peer for `other` with these fields, and returns it with its path. */
export async function peerBecomes(company: Company, other: { deviceId: string }, fields: object = {}) {
  await expect.poll(() => peerFor(company, other)).toMatchObject({ deviceId: other.deviceId, ...fields });
  const peer = await peerFor(company, other);

  return { ...peer, path: `${pathOf(company)}/peers/${peer.id}` };
}

/** Pairs two companies by a code, and returns the peer that each has for the other. */
export async function pairByCode(inviter: Company, joiner: Company, invitation = {}, acceptance = {}) {
  expect((await attemptJoin(joiner, await invite(inviter, invitation), acceptance)).status).toBe(201);

  return {
    joinersPeer: await peerBecomes(joiner, inviter, { awaitsInviter: false }),
    invitersPeer: await peerBecomes(inviter, joiner),
  };
}

/** Exports a company, and imports it into a new tenant. Returns it there, and the file. */
export async function move(company: Company, from: Deployment, to: Deployment) {
  const api = await to.tenant();
  const [oldOwner, newOwner] = [await ownerOf(from, company.api), await ownerOf(to, api)];
  const file = await oldOwner.post(`${pathOf(company)}/export`, { passphrase: PASSWORD });
  const { id } = await newOwner.post('/v1/companies/import', { file, passphrase: PASSWORD });

  return { moved: new Company(api, id, company.deviceId), file };
}
