import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';

/** Undoes what a scenario has started, last first. */
export class Teardown {
  readonly #steps: (() => Promise<unknown>)[] = [];
  #running: Promise<void> | undefined;

  add(step: () => Promise<unknown>): void {
    this.#steps.push(step);
  }

  async temporaryDirectory(): Promise<string> {
    const directory = await mkdtemp(path.join(tmpdir(), 'valija-bench-'));
    this.add(() => rm(directory, { recursive: true, force: true }));

    return directory;
  }

  /** A second call shares the teardown in progress, as when Ctrl-C also makes the scenario fail. */
  run(): Promise<void> {
    this.#running ??= this.#runSteps().finally(() => (this.#running = undefined));

    return this.#running;
  }

  async #runSteps(): Promise<void> {
    const errors: unknown[] = [];

    for (let step = this.#steps.pop(); step; step = this.#steps.pop()) {
      await step().catch((error: unknown) => errors.push(error));
    }

    if (errors.length > 0) throw new AggregateError(errors, `Stopping failed: ${errors.map(String).join('; ')}`);
  }
}
