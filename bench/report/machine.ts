import { availableParallelism, cpus, release, totalmem, type } from 'node:os';

export interface Hardware {
  processor: string;
  cores: number;
  memoryGigabytes: number;
  system: string;
}

export function describeHardware(): Hardware {
  return {
    processor: cpus()[0]?.model ?? 'unknown',
    cores: availableParallelism(),
    memoryGigabytes: Math.round(totalmem() / 1e8) / 10,
    system: `${type()} ${release()} ${process.arch}`,
  };
}
