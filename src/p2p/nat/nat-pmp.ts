import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { endianness } from 'node:os';
import { promisify } from 'node:util';
import { deferred } from '../../base/deferred.js';
import { ConnectionFailedError, ProtocolError } from '../errors.js';
import { bindUdp } from '../transport/sockets.js';
import { repeatUntil } from '../transport/timing.js';
import { u16, u32 } from '../wire/payload.js';
import type { PortPair, Router } from './router.js';

const NAT_PMP_PORT = 5351;
const RESEND_MS = 750;
const Opcode = { externalIp: 0, mapTcp: 2, answer: 128 };
const RESULTS = ['', 'unsupported version', 'not authorised', 'network failure', 'out of resources', 'unsupported'];

/** RFC 6886. */
export class NatPmpRouter implements Router {
  readonly protocol = 'nat-pmp';
  readonly ip: string;
  readonly #port: number;

  constructor(ip: string, port = NAT_PMP_PORT) {
    this.ip = ip;
    this.#port = port;
  }

  async externalIp(signal: AbortSignal): Promise<string> {
    const answer = await this.#ask(Buffer.of(0, Opcode.externalIp), 12, signal);

    return answer.subarray(8, 12).join('.');
  }

  async map(
    wanted: PortPair,
    leaseMs: number,
    signal: AbortSignal,
  ): Promise<{ externalPort: number; leaseMs: number }> {
    const answer = await this.#ask(mapRequest(wanted, Math.ceil(leaseMs / 1000)), 16, signal);
    const granted = { externalPort: answer.readUInt16BE(10), leaseMs: answer.readUInt32BE(12) * 1000 };

    if (answer.readUInt16BE(8) !== wanted.internalPort || granted.externalPort === 0 || granted.leaseMs === 0) {
      throw new ProtocolError(`The router ${this.ip} did not map port ${wanted.internalPort}.`);
    }

    return granted;
  }

  async unmap(pairs: PortPair[], signal: AbortSignal): Promise<void> {
    for (const { internalPort } of pairs) await this.#ask(mapRequest({ internalPort, externalPort: 0 }, 0), 16, signal);
  }

  async #ask(request: Buffer, answerBytes: number, signal: AbortSignal): Promise<Buffer> {
    const socket = await bindUdp({ type: 'udp4' });
    const answered = deferred<Buffer>();

    const onError = (error: Error | null): void => {
      if (error) answered.reject(new ConnectionFailedError(`NAT-PMP at ${this.ip}: ${error.message}.`));
    };

    socket.on('error', onError).on('message', (answer, sender) => {
      const isFromRouter = sender.address === this.ip && sender.port === this.#port;
      if (isFromRouter && answer.length >= 4 && answer[1] === Opcode.answer + request.readUInt8(1)) {
        answered.resolve(answer);
      }
    });

    try {
      const answer = await repeatUntil(answered.promise, RESEND_MS, signal, () => {
        socket.send(request, this.#port, this.ip, onError);
      });

      const result = answer.readUInt16BE(2);
      if (result !== 0) throw new ConnectionFailedError(`The router ${this.ip} refused: ${RESULTS[result] ?? result}.`);
      if (answer.length < answerBytes) throw new ProtocolError(`The router ${this.ip} sent a short answer.`);

      return answer;
    } finally {
      socket.close();
    }
  }
}

/** NAT-PMP requests go to the default gateway. Node has no API for it, so read the system's routing table. */
export async function defaultGateway(signal: AbortSignal): Promise<string | undefined> {
  if (process.platform === 'linux') return gatewayInProcTable(await readFile('/proc/net/route', 'utf8'));

  return gatewayInNetstat((await promisify(execFile)('netstat', ['-rn'], { signal })).stdout);
}

export function gatewayInProcTable(table: string): string | undefined {
  const [, hex] = /^\S+\s+0{8}\s+(?!0{8})([0-9A-F]{8})(?:\s+\S+){4}\s+0{8}\s/m.exec(table) ?? [];
  if (hex === undefined) return undefined;

  const bytes = Buffer.from(hex, 'hex');

  return (endianness() === 'LE' ? bytes.reverse() : bytes).join('.');
}

export function gatewayInNetstat(table: string): string | undefined {
  return /^\s*(?:default|0\.0\.0\.0\s+0\.0\.0\.0)\s+(\d+(?:\.\d+){3})\s/m.exec(table)?.[1];
}

function mapRequest({ internalPort, externalPort }: PortPair, leaseSeconds: number): Buffer {
  return Buffer.concat([Buffer.of(0, Opcode.mapTcp, 0, 0), u16(internalPort), u16(externalPort), u32(leaseSeconds)]);
}
