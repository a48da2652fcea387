export interface Deferred<Value> {
  promise: Promise<Value>;
  resolve: (value: Value) => void;
  reject: (error: unknown) => void;
}

/** `Promise.withResolvers`, which Node 20 lacks. */
export function deferred<Value = void>(): Deferred<Value> {
  let resolve!: Deferred<Value>['resolve'];
  let reject!: Deferred<Value>['reject'];

  const promise = new Promise<Value>((onValue, onError) => {
    resolve = onValue;
    reject = onError;
  });

  return { promise, resolve, reject };
}

/** Lets loops wait for "something changed", and then look again. */
export class Signal {
  #next: Deferred<void> | undefined;

  wait(): Promise<void> {
    this.#next ??= deferred();

    return this.#next.promise;
  }

  notify(): void {
    this.#next?.resolve();
    this.#next = undefined;
  }
}

/** Rejects with the signal's reason as soon as it aborts. The work behind `promise` goes on. */
export async function untilAborted<Value>(promise: Promise<Value>, signal: AbortSignal | undefined): Promise<Value> {
  if (!signal) return promise;

  const aborted = deferred<never>();
  const onAbort = (): void => aborted.reject(signal.reason);

  if (signal.aborted) onAbort();
  signal.addEventListener('abort', onAbort);

  try {
    return await Promise.race([aborted.promise, promise]);
  } finally {
    signal.removeEventListener('abort', onAbort);
  }
}
