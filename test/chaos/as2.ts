import type { Company } from '../support/deployment.js';

export const MDN_MODES = ['sync', 'async'] as const;

export type MdnMode = (typeof MDN_MODES)[number];

/** What a company gives to its partners. */
export interface As2Sheet {
  id: string;
  url: string;
  certificate: string;
}

/** The fields of a timeline's `as2` that the run reads. */
export interface As2Exchange {
  messageId: string;
  mdnMode: string;
  mic: string;
  mdn: { status: string; mic: string | null; signer: object | null } | null;
}

/** A request's head comes in one chunk, and at its start, since the sender waits for each answer. */
const MESSAGE_HEAD = /^POST .*\r\n(?:.+\r\n)*?message-id: (.+)\r\n/i;
const MAX_HEAD_BYTES = 4096;

export async function makeAs2Identity({ api, id: companyId }: Company, as2Id: string): Promise<As2Sheet> {
  const { status, json } = await api.attempt('PUT', `/v1/companies/${companyId}/as2`, { id: as2Id });
  if (status !== 200) throw new Error(`${as2Id} got no AS2 identity: ${JSON.stringify(json)}`);

  return { id: json.id, url: json.url, certificate: json.certificate };
}

export function hasSignedMdn({ mdn, mic }: As2Exchange): boolean {
  return mdn?.status === 'processed' && mdn.mic === mic && mdn.signer !== null;
}

/** Counts how often each AS2 message is posted to a proxy. */
export class MessageCounter {
  private readonly posts = new Map<string, number>();

  readonly see = (chunk: Buffer): void => {
    const messageId = MESSAGE_HEAD.exec(chunk.toString('latin1', 0, MAX_HEAD_BYTES))?.[1];

    if (messageId !== undefined) this.posts.set(messageId, (this.posts.get(messageId) ?? 0) + 1);
  };

  wasRepeated(messageId: string): boolean {
    return (this.posts.get(messageId) ?? 0) > 1;
  }
}
