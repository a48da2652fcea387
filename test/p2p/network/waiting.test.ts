import { syncBuiltinESMExports } from 'node:module';
import { Socket } from 'node:net';
import os from 'node:os';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ConnectionClosedError } from '../../../src/p2p/errors.js';
import { DEFAULT_NETWORK_TIMERS } from '../../../src/p2p/limits.js';
import { dialThroughHole } from '../../../src/p2p/nat/punch-dial.js';
import { contextOf } from '../../../src/p2p/network/context.js';
import { AddressWatcher } from '../../../src/p2p/network/address-watcher.js';
import { Alarm, pause, repeatUntil } from '../../../src/p2p/transport/timing.js';
import { freePort } from '../../support/free-port.js';

describe('dialling through a hole that refuses', () => {
  // A reset relay ends the session, and so the dial, with a cause that looks like the dial's own refusal.
  test.each(['ECONNRESET', 'ECONNREFUSED', 'EHOSTUNREACH'])('ends when its session breaks with %s', async (code) => {
    const reason = new ConnectionClosedError('The connection broke.', { cause: { code } });
    const session = new AbortController();
    const own = { socket: new Socket(), localPort: 0, mapped: { host: '127.0.0.1', port: 1 } };
    let checks = 0;

    // It sees the address once beforehand and at every dial. Its refusal ends a loop that would go on for ever.
    const guard = () => {
      if (++checks === 3) session.abort(reason);

      return checks > 100 ? new Error('Still dialling') : undefined;
    };

    const call = { guard, signal: session.signal, timers: { ...DEFAULT_NETWORK_TIMERS, punchMs: 200_000 } };

    await expect(dialThroughHole(own, { host: '127.0.0.1', port: await freePort() }, call)).rejects.toBe(reason);
    expect(checks).toBe(3);
  });
});

describe('a wait that is over before it starts lets the rest of the process run', () => {
  const rung = () => {
    const alarm = new Alarm();
    alarm.ring();

    return alarm.sleep(200_000, new AbortController().signal);
  };

  test.each([
    ['after an abort', () => pause(200_000, AbortSignal.abort())],
    ['after a ring', rung],
  ])('%s', async (_, wait) => {
    let othersRan = false;
    setImmediate(() => (othersRan = true));

    await wait();

    expect(othersRan).toBe(true);
  });
});

test('a repeated send that throws rejects its wait, and not the process', async () => {
  const send = vi.fn().mockReturnValueOnce(undefined).mockThrow(new Error('Not running'));
  const waiting = repeatUntil(new Promise(() => undefined), 1, new AbortController().signal, send);

  await expect(waiting).rejects.toThrow('Not running');
  expect(send).toHaveBeenCalledTimes(2);
});

test('a change of address is still noticed after the interfaces could not be listed', async () => {
  const at = (address) => ({ eth0: [{ address, internal: false }] });
  const listing = vi.spyOn(os, 'networkInterfaces');
  listing.mockReturnValueOnce(at('192.0.2.1')).mockThrowOnce(new Error('EMFILE')).mockReturnValue(at('192.0.2.2'));
  syncBuiltinESMExports();

  const closing = new AbortController();
  onTestFinished(() => (closing.abort(), listing.mockRestore(), syncBuiltinESMExports()));

  // The watcher runs only if there is a server to tell. It contacts none itself.
  const config = { discoveryServers: [`https://127.0.0.1:${await freePort()}/v2/`] };
  const [onWarning, onMoved] = [vi.fn(), vi.fn()];
  const context = contextOf({ config, timers: { interfaceCheckMs: 1 }, onWarning }, closing.signal);
  new AddressWatcher(context, { onReport: () => undefined, onMoved }).start();

  await expect.poll(() => onMoved).toHaveBeenCalledOnce();
  expect(onWarning.mock.calls).toMatchObject([[{ message: 'EMFILE' }]]);
});
