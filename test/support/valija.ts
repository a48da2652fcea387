import { freePort } from './free-port.js';

export type Environment = Record<string, string | undefined>;

export interface Place {
  env: Environment;
  httpPort: number;
  peerPort: number;
}

export async function placeFor(env: Environment): Promise<Place> {
  const [httpPort, peerPort] = [await freePort(), await freePort()];
  const addresses = { VALIJA_HTTP_ADDRESS: `127.0.0.1:${httpPort}`, VALIJA_LISTEN: `tcp://127.0.0.1:${peerPort}` };

  return { env: { ...addresses, ...env }, httpPort, peerPort };
}

/** One `valija serve` on loopback, wherever it runs. Its ports stay the same from one start to the next. */
export abstract class Valija implements Place {
  readonly env: Environment;
  readonly httpPort: number;
  readonly peerPort: number;

  /** What it has printed and logged, over all its starts. */
  output = '';

  protected constructor({ env, httpPort, peerPort }: Place) {
    this.env = env;
    this.httpPort = httpPort;
    this.peerPort = peerPort;
  }

  get url(): string {
    return `http://127.0.0.1:${this.httpPort}`;
  }

  get address(): string {
    return `tcp://127.0.0.1:${this.peerPort}`;
  }

  /** Resolves when it is ready, and rejects with the reason if it cannot start. */
  abstract start(): Promise<void>;

  /** Stops it as SIGTERM does, and resolves to the exit code. */
  abstract stop(): Promise<number | null>;

  /** Ends it in the quickest way, when a test has no more use for it. */
  abstract discard(): Promise<void>;

  /** The sum of the samples whose line starts with `name`, which may include labels. */
  async metric(name: string): Promise<number> {
    const headers = { authorization: `Bearer ${this.env.VALIJA_ADMIN_TOKEN}` };
    const lines = (await (await fetch(`${this.url}/metrics`, { headers })).text()).split('\n');

    return lines.filter((line) => line.startsWith(name)).reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
  }
}
