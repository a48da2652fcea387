import { Receiver } from './load/receiver.js';
import type { Teardown } from './system/teardown.js';

/** What the flags ask for. options.ts reads them. */
export interface Options {
  scenarios: string[];
  contenders: string[];
  rounds: number;
  documents: number;
  warmUpDocuments: number;
  latencySamples: number;
  companies: number;
  history: number;
  idleSeconds: number;
  mails: number;
  profileDirectory: string | undefined;
  invoiceDirectory: string;
  byTable: boolean;
  json: boolean;
  help: boolean;
}

/** What a scenario and its contenders work with. */
export interface Bench {
  scenario: string;
  options: Options;
  receiver: Receiver;
  teardown: Teardown;
  /** The versions of the servers in use, as they report them. */
  versions: Record<string, string>;
  progress: (message: string) => void;
}

export async function openBench(parts: Omit<Bench, 'receiver'>): Promise<Bench> {
  const receiver = await Receiver.start();
  parts.teardown.add(() => receiver.stop());

  return { ...parts, receiver };
}
