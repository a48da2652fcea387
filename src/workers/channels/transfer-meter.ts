import type { Lease } from '../../queue/lanes/lanes.js';
import { recordTransfer, type TransferStep } from '../../queue/lanes/transfers.js';
import type { Store } from '../../store/store.js';

/** A smaller document is over before anybody could look. */
const LEAST_BYTES = 1024 * 1024;
const RECORD_EVERY_MS = 500;

/** Records how far a lane's large documents have got. Nothing waits for its writes, and a failed one is dropped. */
export class TransferMeter {
  /** The peer has stored more of some document, so a cut has not undone this run's work. */
  hasAdvanced = false;

  readonly #store: Store;
  readonly #lease: Lease;
  #writing = Promise.resolve();
  #unwritten: TransferStep | undefined;
  #writtenAtMs = 0;
  #position: string | undefined;

  constructor(store: Store, lease: Lease) {
    this.#store = store;
    this.#lease = lease;
  }

  /** Returns the `report` of one try of one document. */
  watch(position: string, size: number): (bytes: number, resumes: boolean) => void {
    let hasStarted = false;

    return (bytes, resumes) => {
      const isStart = !hasStarted;
      hasStarted = true;
      this.hasAdvanced ||= resumes && !isStart;

      if (size <= LEAST_BYTES) return;
      if (isStart) this.#position = position;
      if (this.#position !== position) return;

      this.#unwritten = { position, bytes, resumes, isStart };
      if (isStart || performance.now() - this.#writtenAtMs >= RECORD_EVERY_MS) void this.flush();
    };
  }

  flush(): Promise<void> {
    const step = this.#unwritten;
    if (!step) return this.#writing;

    this.#unwritten = undefined;
    this.#writtenAtMs = performance.now();
    this.#writing = this.#writing
      .then(() => recordTransfer(this.#store, this.#lease, step))
      .catch((error: unknown) => this.#store.log.debug({ err: error }, "A transfer's progress was not recorded"));

    return this.#writing;
  }
}
