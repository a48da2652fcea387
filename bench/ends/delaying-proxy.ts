import { writeFile } from 'node:fs/promises';
import { TcpProxy } from '../../test/support/tcp-proxy.js';
import { runEnd } from './end.js';

await runEnd('delaying-proxy', async ({ targetPort, delayMs, addressFile }) => {
  const proxy = await TcpProxy.start(targetPort);
  proxy.delayMs = delayMs;

  await writeFile(addressFile, proxy.address);
});
