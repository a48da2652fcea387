import type { Dispatcher } from 'undici';

export interface Post {
  path: string;
  headers: Record<string, string>;
  body: Buffer;
}

/** Resolves once the answer has come with the wanted status. `dispatch` spares the stream that `request` would make. */
export function post(dispatcher: Dispatcher, { path, headers, body }: Post, wantedStatus: number): Promise<void> {
  return new Promise((resolve, reject) => {
    let status = 0;
    let complaint = '';

    dispatcher.dispatch(
      { method: 'POST', path, headers, body },
      {
        // undici tells its two kinds of handler apart by this method.
        onRequestStart: () => undefined,
        onResponseStart(_controller, statusCode) {
          status = statusCode;
        },
        onResponseData(_controller, chunk) {
          if (status !== wantedStatus) complaint += chunk.toString();
        },
        onResponseEnd() {
          if (status === wantedStatus) resolve();
          else reject(new Error(`POST ${path} was answered with ${status}: ${complaint}`));
        },
        onResponseError: (_controller, error) => reject(error),
      },
    );
  });
}
