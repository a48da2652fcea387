import type { Budget } from '../../base/budget.js';
import { Signal, untilAborted } from '../../base/deferred.js';
import type { Surroundings } from '../context.js';
import { keepTrying } from '../keep-trying.js';

/** A step that runs once at the start, and again whenever it is woken. In between, it holds no timer or connection. */
export class Chore {
  readonly #woken = new Signal();
  #isDue = true;

  /** If the step is running, it runs once more afterwards. */
  wake(): void {
    this.#isDue = true;
    this.#woken.notify();
  }

  /**
   * Rejects when the signal aborts. The step needs one of the `turns`, and gives it back before it waits to be tried
   * again, so that a company in trouble keeps no other waiting.
   */
  async run(
    context: Pick<Surroundings, 'signal' | 'report'>,
    activity: string,
    turns: Budget | undefined,
    step: () => Promise<void>,
  ): Promise<never> {
    const { signal } = context;

    for (;;) {
      if (!this.#isDue) await untilAborted(this.#woken.wait(), signal);

      await keepTrying(context, activity, async () => {
        const endTurn = await turns?.reserve(1, signal);
        this.#isDue = false;

        await step().finally(endTurn);
      });
    }
  }
}
