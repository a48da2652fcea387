import { Pool } from 'undici';
import { post } from '../load/post.js';
import type { Posted } from './intake.js';

const CONNECTIONS = 64;

/** Returns the function that calls the webhook with a body shaped like Valija's. It signs nothing. */
export function webhookCaller(webhookUrl: string): (document: Posted) => Promise<void> {
  const { origin, pathname } = new URL(webhookUrl);
  const pool = new Pool(origin, { connections: CONNECTIONS });

  return ({ id, content }) => {
    const data = { id, contentType: 'application/xml', size: content.length };
    const json = JSON.stringify({ type: 'document.received', timestamp: new Date().toISOString(), data });

    // The base64 is spliced in without JSON.stringify, as Valija does it.
    const body = Buffer.from(`${json.slice(0, -2)},"contentBase64":"${content.toString('base64')}"}}`);

    return post(pool, { path: pathname, headers: { 'content-type': 'application/json', 'webhook-id': id }, body }, 204);
  };
}
