import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import type { FastifyRequest } from 'fastify';
import type { App } from './context.js';

/** The path goes through the package's root, so that it is right whether this file runs from `src` or from `dist`. */
const BUILT_APP = fileURLToPath(new URL('../../dist/dashboard', import.meta.url));

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  // For the browser's PDF viewer.
  "frame-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

const SECURITY_HEADERS = {
  'content-security-policy': POLICY,
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
};

/** Serves the built web app: its assets, and its one page at the URL of every view. */
export async function serveDashboard(app: App): Promise<void> {
  await app.register(fastifyStatic, {
    root: `${BUILT_APP}/assets`,
    prefix: '/assets/',
    index: false,
    // An asset's file name contains the hash of its content, so it can be cached for good.
    immutable: true,
    maxAge: '1y',
    setHeaders: (response) => void response.setHeader('x-content-type-options', 'nosniff'),
  });

  app.get('/*', { schema: { hide: true } }, (request, reply) => {
    if (!asksForView(request)) {
      reply.callNotFound();

      return reply;
    }

    return reply
      .headers({ ...SECURITY_HEADERS, 'cache-control': 'no-cache' })
      .sendFile('index.html', BUILT_APP, { cacheControl: false, lastModified: false });
  });
}

/** Tells a browser's request for a view from a mistyped API route or file, which should get a 404 and not HTML. */
function asksForView({ url, headers }: FastifyRequest): boolean {
  const [path = ''] = url.split('?');
  const isProgram = /^Bearer /i.test(headers.authorization ?? '');

  return path === '/' || !(isProgram || /^\/+(v\d+|docs)(\/|$)|\./.test(path));
}
