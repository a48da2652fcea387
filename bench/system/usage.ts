import { readdirSync, readFileSync } from 'node:fs';
import { hasErrorCode } from '../../src/store/embedded/files.js';

/** Linux shows CPU time in hundredths of a second, whatever the kernel's own tick. */
const TICKS_PER_SECOND = 100;

export interface ProcessGroup {
  name: string;
  pid: number;
  withChildren: boolean;
  /** For CPU time: leaves out the process itself, and this child with its own children. */
  onlyChildrenBeside?: number;
}

interface ProcessTimes {
  pid: number;
  parent: number;
  ownTicks: number;
  endedChildrenTicks: number;
}

/** Starts counting. The function returned gives the CPU seconds that each group has used since, in their order. */
export function startCpuMeter(groups: ProcessGroup[]): () => number[] {
  const before = cpuSeconds(groups);

  return () => cpuSeconds(groups).map((seconds, index) => seconds - (before[index] ?? 0));
}

/** The CPU seconds of the whole machine, with those that a hypervisor took from it. */
export function machineCpuSeconds(): number {
  const [total = ''] = readFileSync('/proc/stat', 'utf8').split('\n');
  const [, user, nice, system, , , interrupts, softInterrupts, stolen] = total.split(/ +/);

  return sum([user, nice, system, interrupts, softInterrupts, stolen].map(Number)) / TICKS_PER_SECOND;
}

/** Resident megabytes. A group with children is summed by proportional size, which counts shared buffers once. */
export function residentMegabytes({ pid, withChildren }: ProcessGroup): number {
  const kibibytes = withChildren
    ? sum(family(pid, listProcesses()).map((member) => field(member.pid, 'smaps_rollup', 'Pss')))
    : field(pid, 'status', 'VmRSS');

  return (kibibytes * 1024) / 1e6;
}

/** The most resident megabytes that the group's first process has had. */
export function peakMegabytes({ pid }: ProcessGroup): number {
  return (field(pid, 'status', 'VmHWM') * 1024) / 1e6;
}

export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function cpuSeconds(groups: ProcessGroup[]): number[] {
  const processes = listProcesses();

  return groups.map(({ name, pid, withChildren, onlyChildrenBeside }) => {
    const leader = processes.find((candidate) => candidate.pid === pid);
    if (!leader) throw new Error(`The process of "${name}" (pid ${pid}) has ended.`);

    if (!withChildren) return leader.ownTicks / TICKS_PER_SECOND;

    const counted = processes.filter((candidate) => candidate.pid !== onlyChildrenBeside);
    const ticks = sum(family(pid, counted).map((member) => member.ownTicks + member.endedChildrenTicks));

    return (onlyChildrenBeside === undefined ? ticks : ticks - leader.ownTicks) / TICKS_PER_SECOND;
  });
}

function family(pid: number, processes: ProcessTimes[]): ProcessTimes[] {
  return processes.flatMap((candidate) => {
    if (candidate.pid === pid) return [candidate];

    return candidate.parent === pid ? family(candidate.pid, processes) : [];
  });
}

function listProcesses(): ProcessTimes[] {
  const pids = readdirSync('/proc').filter((name) => /^\d+$/.test(name));

  return pids.map(Number).flatMap((pid) => {
    const stat = readUnlessEnded(pid, 'stat');
    if (stat === undefined) return [];

    // The command's name comes first, and may hold spaces and brackets.
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const ticks = fields.slice(11, 15).map(Number);

    return {
      pid,
      parent: Number(fields[1]),
      ownTicks: sum(ticks.slice(0, 2)),
      endedChildrenTicks: sum(ticks.slice(2)),
    };
  });
}

function field(pid: number, file: string, name: string): number {
  return Number(new RegExp(`^${name}:\\s+(\\d+)`, 'm').exec(readUnlessEnded(pid, file) ?? '')?.[1] ?? 0);
}

function readUnlessEnded(pid: number, file: string): string | undefined {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch (error) {
    if (hasErrorCode(error, 'ENOENT', 'ESRCH')) return undefined;
    throw error;
  }
}
