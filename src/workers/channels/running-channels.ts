import type { LaneRun } from '../lane-run.js';
import type { Channel, ChannelContext, StartChannel } from './channel.js';
import { gatewayErrorOf } from './delivery-error.js';

/** The channels that a worker has started, by name. */
export class RunningChannels {
  readonly #context: ChannelContext;
  readonly #byName = new Map<string, Channel>();

  private constructor(context: ChannelContext) {
    this.#context = context;
  }

  /** If one channel fails to start, those before it are closed again. */
  static async start(registered: Record<string, StartChannel>, context: ChannelContext): Promise<RunningChannels> {
    const running = new RunningChannels(context);

    try {
      for (const [name, start] of Object.entries(registered)) running.#byName.set(name, await start(context));
    } catch (error) {
      await running.stop(AbortSignal.abort());
      await running.close();
      throw error;
    }

    return running;
  }

  get listenAddresses(): string[] {
    return this.#all.flatMap((channel) => channel.listenAddresses);
  }

  /** Whatever the channel throws backs the lane off, so that a broken channel cannot spin. */
  async runLane(run: LaneRun): Promise<void> {
    try {
      await this.named(run.lease.channel).runLane(run);
    } catch (cause) {
      // With `reconnects`, since the channel may be one that must connect even when the lane is empty.
      await this.#context.outbox.backOff(run, { error: gatewayErrorOf(cause), cause, reconnects: true });
    }
  }

  named(name: string | null): Channel {
    const channel = this.#byName.get(name ?? '');
    if (!channel) throw new Error(`This worker has no channel "${String(name)}".`);

    return channel;
  }

  nudge(name: string, topic: string | undefined): void {
    this.#byName.get(name)?.nudge?.(topic);
  }

  noteHeartbeat(): void {
    for (const channel of this.#all) channel.noteHeartbeat?.();
  }

  async stop(deadline: AbortSignal): Promise<void> {
    await Promise.all(this.#all.map((channel) => channel.stop(deadline)));
  }

  async close(): Promise<void> {
    await Promise.all(this.#all.map((channel) => channel.close()));
  }

  get #all(): Channel[] {
    return [...this.#byName.values()];
  }
}
