import { isBrowser, uploadFromBrowser } from './browser-upload.js';
import { errorOfAnswer, errorOfNetwork, ValijaError } from './errors.js';
import type { Route } from './route.js';
import { blobOf, sizeOf, streamOf, type Upload, type UploadWatch } from './upload.js';

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

export interface Exchange {
  baseUrl: string;
  path: string;
  route: Route;
  headers: Record<string, string>;
  json: string | undefined;
  upload: Upload | undefined;
  fetch: Fetch | undefined;
  /** The longest time without progress. An upload that keeps moving may take any time. */
  timeoutMs: number;
  signal: AbortSignal | undefined;
}

/** One request, with its answer read whole: JSON, null for no content, or else text. */
export function exchangeWhole(exchange: Exchange): Promise<unknown> {
  return watched(exchange, async (response) => {
    const text = await response.text();
    if (response.status === 204) return null;

    if (exchange.route.givesBytes) return text;

    // Another site's page, or a proxy's sign-in form, must not pass for success.
    if (!/^application\/json\b/.test(response.headers.get('content-type') ?? '')) throw errorOfAnswer(response, text);

    return JSON.parse(text) as unknown;
  });
}

/** One request, whose response body is left for the caller to read. The caller's signal also aborts that body. */
export function exchangeStreaming(exchange: Exchange): Promise<Response> {
  return watched(exchange, ({ body, status, headers }) => {
    const { signal } = exchange;
    const stream = signal ? body?.pipeThrough(new TransformStream(), { signal }) : body;

    return Promise.resolve(new Response(stream, { status, headers }));
  });
}

async function watched<Value>(exchange: Exchange, read: (response: Response) => Promise<Value>): Promise<Value> {
  const { baseUrl, signal, timeoutMs } = exchange;
  const controller = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;

  // Validates the headers here. Thrown from `fetch`, the error would be taken for a network fault, and retried.
  new Headers(exchange.headers);
  signal?.throwIfAborted();

  const passOnAbort = (): void => controller.abort(signal?.reason);
  const giveUp = (): void =>
    controller.abort(
      new ValijaError(0, 'timed_out', `No answer from ${baseUrl || 'the gateway'} in ${timeoutMs / 1000} s.`),
    );

  const watch: UploadWatch = {
    signal: controller.signal,
    fail: (error) => controller.abort(error),
    onActivity() {
      clearTimeout(timer);
      timer = setTimeout(giveUp, timeoutMs);
    },
  };

  signal?.addEventListener('abort', passOnAbort);
  watch.onActivity();

  try {
    const response = await request(exchange, watch);
    if (!response.ok) throw errorOfAnswer(response, await response.text());

    return await read(response);
  } catch (error) {
    controller.signal.throwIfAborted();

    // Stop the upload: the gateway may have refused it while it is still being sent.
    controller.abort();
    throw error instanceof ValijaError ? error : errorOfNetwork(baseUrl, error);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', passOnAbort);
  }
}

async function request(exchange: Exchange, watch: UploadWatch): Promise<Response> {
  const { baseUrl, path, route, headers, json, upload, fetch: send = fetch } = exchange;
  const url = baseUrl + path;

  // `redirect` and `window` together stop Node from buffering a streamed body in case of a redirect. Refusing redirects
  // also keeps the API key from going elsewhere.
  const init = { method: route.method, headers, signal: watch.signal, redirect: 'error', window: null } as const;

  if (!upload) return send(url, { ...init, body: json });

  if (isBrowser()) {
    return exchange.fetch && !upload.onProgress
      ? send(url, { ...init, body: await blobOf(upload) })
      : uploadFromBrowser(url, init, upload, watch);
  }

  const size = sizeOf(upload);
  const streaming = {
    ...init,
    headers: size === undefined ? headers : { ...headers, 'content-length': String(size) },
    body: streamOf(upload, watch),
    duplex: 'half' as const,
  };

  return send(url, streaming);
}
