import type { Valija } from '../../client/index.js';
import type { Reviewed } from './doubts.js';
import { checkUpload, sendUpload } from './upload-requests.js';
import { isOnItsWay, newKey, type Destination, type Step, type Upload } from './upload.js';

/** A browser has six connections to a host, and the rest of the page needs some. */
const CHECKS_AT_ONCE = 3;

/**
 * The dropped files of every company. It checks each by itself, and sends those that it is told to.
 *
 * A change replaces an upload's `step`, and applies only if that step is still the one that its caller saw. So a second
 * click, a late answer and a dialog that has gone stale all change nothing.
 */
export class UploadList {
  #uploads: Upload[];
  #sending = Promise.resolve();

  readonly #valija: Valija;
  readonly #listeners = new Set<() => void>();
  readonly #checks = new Map<Step, AbortController>();
  readonly #closing = new AbortController();

  constructor(valija: Valija, uploads: Upload[]) {
    this.#valija = valija;
    this.#uploads = uploads;
  }

  readonly all = (): Upload[] => this.#uploads;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);

    return () => this.#listeners.delete(listener);
  };

  /** The company's sent files make room. A file that the page had lost takes its own place again, and its key. */
  add(files: File[], destination: Destination): void {
    const { companyId } = destination;
    const uploads = this.#uploads.filter((each) => each.companyId !== companyId || each.step.name !== 'sent');

    for (const file of files) {
      const { name } = file;
      const place = uploads.findIndex(
        (each) => each.companyId === companyId && each.name === name && each.step.name === 'lost',
      );
      const { id, idempotencyKey, mayBeSent } = uploads[place] ?? {
        id: newKey(),
        idempotencyKey: newKey(),
        mayBeSent: false,
      };

      uploads[place === -1 ? uploads.length : place] = {
        ...destination,
        ...{ id, name, idempotencyKey, mayBeSent },
        step: { name: 'checking', file },
      };
    }

    this.#set(uploads);
  }

  remove(chosen: Upload[]): void {
    const ids = new Set(chosen.map(({ id }) => id));

    this.#set(this.#uploads.filter((each) => !ids.has(each.id) || isOnItsWay(each)));
  }

  checkAgain(chosen: Upload[], changes: Pick<Upload, 'to'> = {}): void {
    this.#change(chosen, ({ step }) =>
      'file' in step && step.name !== 'waiting' ? { ...changes, step: { name: 'checking', file: step.file } } : {},
    );
  }

  /** One file at a time, so that they enter their lane in the order shown. Resolves when all have been tried. */
  send(files: Reviewed[]): Promise<void> {
    const codes = new Map(files.map(({ upload, doubts }) => [upload.id, doubts.map(({ code }) => code)]));

    this.#change(
      files.map(({ upload }) => upload),
      ({ id, step }) =>
        step.name === 'checked' ? { step: { ...step, name: 'waiting', confirmed: codes.get(id) ?? [] } } : {},
    );
    this.#sending = this.#sending.then(() => this.#sendWaiting());

    return this.#sending;
  }

  close(): void {
    this.#closing.abort();
    for (const check of this.#checks.values()) check.abort();
  }

  async #sendWaiting(): Promise<void> {
    const { signal } = this.#closing;

    while (!signal.aborted) {
      const upload = this.#uploads.find(({ step }) => step.name === 'waiting');
      if (upload?.step.name !== 'waiting') return;

      const { file, check, confirmed } = upload.step;
      const update = (changes: Partial<Upload>): void =>
        this.#set(this.#uploads.map((each) => (each.id === upload.id ? { ...each, ...changes } : each)));
      const onProgress = ({ sentBytes }: { sentBytes: number }): void =>
        update({ mayBeSent: true, step: { name: 'sending', check, sentShare: sentBytes / file.size } });

      onProgress({ sentBytes: 0 });
      update(await sendUpload({ valija: this.#valija, upload, file, signal, onProgress }, check, confirmed));
    }
  }

  #change(chosen: Upload[], changesOf: (upload: Upload) => Partial<Upload>): void {
    const steps = new Set(chosen.map(({ step }) => step));

    this.#set(this.#uploads.map((each) => (steps.has(each.step) ? { ...each, ...changesOf(each) } : each)));
  }

  #set(uploads: Upload[]): void {
    if (this.#closing.signal.aborted) return;

    this.#uploads = uploads;
    this.#runChecks();
    for (const listener of this.#listeners) listener();
  }

  /** Stops the checks that have ended or are no longer wanted, and starts others in their place. */
  #runChecks(): void {
    for (const [step, check] of this.#checks) {
      if (this.#uploads.some((each) => each.step === step)) continue;

      check.abort();
      this.#checks.delete(step);
    }

    for (const upload of this.#uploads) {
      const { step } = upload;
      if (step.name !== 'checking' || this.#checks.has(step) || this.#checks.size === CHECKS_AT_ONCE) continue;

      const check = new AbortController();

      this.#checks.set(step, check);
      void checkUpload({ valija: this.#valija, upload, file: step.file, signal: check.signal }).then((outcome) =>
        this.#change([upload], () => outcome),
      );
    }
  }
}
