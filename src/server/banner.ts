import type { Settings } from './settings.js';
import type { Running } from './start.js';
import { VERSION } from './version.js';

/** What a gateway prints once it is ready: where to reach it and, at its first start, its secrets. */
export function banner(running: Running, { role }: Settings): string {
  const { url, listenAddresses, dataDir, secrets, firstApiKey, ownerLink, firstDeviceId } = running;
  const kept = secrets.keptAdminToken;
  const showsToken = kept !== undefined && (kept.isNew || firstApiKey !== undefined);

  const rows = [
    role === 'worker' ? ['Health', `${url}/healthz`] : ['API', `${url}  (described at ${url}/docs)`],
    ['Strangers', running.partnerUrl],
    ['Peers call', listenAddresses.join(', ')],
    ['Data', dataDir],
    ['Device ID', firstDeviceId],
    ['API key', firstApiKey],
    ['Owner link', ownerLink],
    ['Admin token', showsToken ? kept.value : kept && `in ${kept.path}`],
  ];

  const lines = rows.flatMap(([label = '', value]) => (value ? [`  ${label.padEnd(12)} ${value}`] : []));
  const note =
    firstApiKey === undefined
      ? ''
      : '\n  Save the API key now: it is not shown again. The admin token can issue another.\n';

  return `\nValija ${VERSION} is ready.\n\n${lines.join('\n')}\n${note}\n`;
}
