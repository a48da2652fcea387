import { blobOf, type Upload, type UploadWatch } from './upload.js';

/** As much of XMLHttpRequest as is used here, because the project is compiled without the DOM's types. */
interface BrowserRequest {
  status: number;
  responseText: string;
  upload: { onprogress: ((event: { loaded: number; total: number }) => void) | null };
  onloadend: (() => void) | null;
  open(method: string, url: string): void;
  setRequestHeader(name: string, value: string): void;
  getResponseHeader(name: string): string | null;
  send(body: Blob): void;
  abort(): void;
}

const browser = globalThis as unknown as { XMLHttpRequest: new () => BrowserRequest; location?: object };

/** Also checks `location`, because some Node programs install a global XMLHttpRequest. */
export function isBrowser(): boolean {
  return 'XMLHttpRequest' in browser && browser.location !== undefined;
}

/** Uploads with XMLHttpRequest, because a browser's `fetch` does not report upload progress. */
export async function uploadFromBrowser(
  url: string,
  { method, headers }: { method: string; headers: Record<string, string> },
  upload: Upload,
  watch: UploadWatch,
): Promise<Response> {
  const blob = await blobOf(upload).catch((error: unknown) => {
    watch.fail(error);
    throw error;
  });
  watch.signal.throwIfAborted();

  const request = new browser.XMLHttpRequest();
  request.open(method, url);
  for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);

  request.upload.onprogress = ({ loaded }) => {
    watch.onActivity();
    upload.onProgress?.({ sentBytes: loaded, totalBytes: blob.size });
  };
  watch.signal.addEventListener('abort', () => request.abort());

  await new Promise<void>((resolve) => {
    request.onloadend = () => resolve();
    request.send(blob);
  });
  if (request.status === 0) throw new Error('the upload was cut off');

  return new Response(request.responseText || null, {
    status: request.status,
    headers: Object.fromEntries(
      ['content-type', 'retry-after', 'date'].map((name) => [name, request.getResponseHeader(name) ?? '']),
    ),
  });
}
