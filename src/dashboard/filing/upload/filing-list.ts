import { LIMITS } from '../../../base/limits.js';
import type { UploadedFile, Valija } from '../../../client/index.js';
import { explainProblem, isTemporaryError, TranslatedError } from '../../api/problems.js';
import { isReadable, withinRateLimit } from '../../sending/file-requests.js';
import { newKey } from '../../sending/upload.js';
import { uploading } from '../../texts/filing.js';
import { isBusy, needsAttention, type Choices, type DroppedFile, type Step } from './dropped-file.js';

/** The files that were dropped on the Upload screen. It uploads one at a time, so they are filed in the order shown. */
export class FilingList {
  #files: DroppedFile[];
  #isRunning = false;

  readonly #valija: Valija;
  readonly #listeners = new Set<() => void>();
  readonly #closing = new AbortController();

  constructor(valija: Valija, files: DroppedFile[]) {
    this.#valija = valija;
    this.#files = files;
  }

  readonly all = (): DroppedFile[] => this.#files;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);

    return () => this.#listeners.delete(listener);
  };

  /** A file that the page had lost makes room for its return. */
  add(files: File[], choices: Choices): void {
    const hasReturned = ({ name, step }: DroppedFile): boolean =>
      step.name === 'lost' && files.some((file) => `${name}/`.startsWith(`${file.name}/`));

    const added = files.map((file): DroppedFile => ({
      id: newKey(),
      name: file.name,
      choices,
      source: { file, entry: null },
      step: { name: 'waiting' },
    }));

    this.#set([...this.#files.filter((each) => !hasReturned(each)), ...added]);
  }

  /** It applies only to files that are still as its caller saw them, so a second click changes nothing. */
  uploadAgain(chosen: DroppedFile[], changes: Choices = {}): void {
    const seen = new Set(chosen.filter((each) => needsAttention(each) && each.source));

    this.#set(
      this.#files.map((each) =>
        seen.has(each) ? { ...each, choices: { ...each.choices, ...changes }, step: { name: 'waiting' } } : each,
      ),
    );
  }

  remove(chosen: DroppedFile[]): void {
    const ids = new Set(chosen.map(({ id }) => id));

    this.#set(this.#files.filter((each) => !ids.has(each.id) || isBusy(each)));
  }

  /** The files that wait stay on the list, and can be tried again. */
  stop(): void {
    const step: Step = { name: 'failed', explanation: uploading.stopped, isTemporary: false };

    this.#set(this.#files.map((each) => (each.step.name === 'waiting' ? { ...each, step } : each)));
  }

  close(): void {
    this.#closing.abort();
  }

  #set(files: DroppedFile[]): void {
    if (this.#closing.signal.aborted) return;

    this.#files = files;
    for (const listener of this.#listeners) listener();
    if (!this.#isRunning && files.some(isBusy)) void this.#run();
  }

  async #run(): Promise<void> {
    this.#isRunning = true;

    while (!this.#closing.signal.aborted) {
      const waiting = this.#files.filter(({ step }) => step.name === 'waiting');
      const [first] = waiting;
      if (!first?.source) break;

      // Several files of one ZIP share a request, since each request carries the whole ZIP.
      const { source, choices } = first;
      const isAlike = (other: DroppedFile): boolean =>
        other.source?.file === source.file && JSON.stringify(other.choices) === JSON.stringify(choices);

      await this.#upload(source.file, choices, source.entry === null ? [first] : waiting.filter(isAlike));
    }

    this.#isRunning = false;
  }

  async #upload(file: File, choices: Choices, group: DroppedFile[]): Promise<void> {
    const { signal } = this.#closing;
    const ids = new Set(group.map(({ id }) => id));
    const only = group.flatMap(({ source }) => source?.entry ?? []).join() || undefined;

    const setStep = (step: Step): void =>
      this.#set(this.#files.map((each) => (ids.has(each.id) ? { ...each, step } : each)));
    const onProgress = ({ sentBytes }: { sentBytes: number }): void =>
      setStep({ name: 'uploading', sentShare: sentBytes / (file.size || 1) });

    const lineOf = (result: UploadedFile): DroppedFile => ({
      id: newKey(),
      name: result.entry === null ? file.name : `${file.name}/${result.path ?? ''}`,
      choices,
      source: { file, entry: result.entry },
      step: { name: 'answered', result },
    });

    onProgress({ sentBytes: 0 });

    try {
      if (!(await isReadable(file))) throw new TranslatedError(uploading.unreadable);

      const input = {
        ...choices,
        only,
        body: file,
        filename: file.name.slice(-LIMITS.filenameLength),
        signal,
        onProgress,
      };
      const { files: results } = await withinRateLimit(signal, () => this.#valija.upload(input));

      this.#set(
        this.#files.flatMap((each) => (each.id === group[0]?.id ? results.map(lineOf) : ids.has(each.id) ? [] : each)),
      );
    } catch (error) {
      setStep({ name: 'failed', explanation: explainProblem(error), isTemporary: isTemporaryError(error) });
    }
  }
}
