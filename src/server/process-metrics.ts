import { collectDefaultMetrics, Registry } from 'prom-client';

let ofProcess: Registry | undefined;

/**
 * A registry that starts with Node's own metrics. Those are collected once for the process: their observers cannot be
 * stopped, and would keep every gateway that a program has ever embedded in memory.
 */
export function registryWithProcessMetrics(): Registry {
  if (!ofProcess) {
    ofProcess = new Registry();
    collectDefaultMetrics({ register: ofProcess, eventLoopMonitoringPrecision: 200 });
  }

  return Registry.merge([ofProcess]);
}
