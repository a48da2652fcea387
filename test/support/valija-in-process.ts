import { banner } from '../../src/server/banner.js';
import { logTo } from '../../src/server/log.js';
import { readSettings } from '../../src/server/read-settings.js';
import type { Settings } from '../../src/server/settings.js';
import { start, type Running, type StartOptions } from '../../src/server/start.js';
import { placeFor, Valija, type Environment, type Place } from './valija.js';

/** A gateway inside the test's own process. It starts in a fraction of the time that a process takes. */
export class ValijaInProcess extends Valija {
  private current: { running: Running; settings: Settings } | undefined;

  private constructor(
    place: Place,
    private readonly options: StartOptions,
  ) {
    super(place);
  }

  static async create(env: Environment, options: StartOptions = {}): Promise<ValijaInProcess> {
    return new ValijaInProcess(await placeFor(env), options);
  }

  get queue(): Running['queue'] {
    if (!this.current) throw new Error('The gateway is not running');

    return this.current.running.queue;
  }

  async start(): Promise<void> {
    if (this.current) return;

    const settings = readSettings([], this.env, { envFile: '' });
    const log = logTo({ write: (line) => void (this.output += line) }, settings.logLevel);
    const running = await start(settings, log, this.options);

    this.current = { running, settings };
    this.output += banner(running, settings);
  }

  async stop(): Promise<number> {
    const { current } = this;
    this.current = undefined;
    await current?.running.stop();

    return 0;
  }

  async discard(): Promise<void> {
    if (this.current) this.current.settings.drainSeconds = 0;

    await this.stop();
  }
}
