// The flags that commands of several subjects share.
import type { Flag } from '../invocation.js';

export type Flags = Record<string, Flag>;

export const JSON_OUTPUT: Flags = { json: { about: 'Print JSON' } };

const GATEWAY_URL: Flags = {
  url: { value: 'URL', about: 'The gateway, or VALIJA_URL. Default: where "valija serve" would listen' },
};

export const AS_TENANT: Flags = {
  ...GATEWAY_URL,
  'api-key': { value: 'KEY', about: 'Or VALIJA_API_KEY, which other users of the machine cannot see' },
  'api-key-file': { value: 'FILE', about: 'Or VALIJA_API_KEY_FILE' },
  ...JSON_OUTPUT,
};

export const AS_COMPANY: Flags = {
  company: {
    value: 'COMPANY',
    about: 'A name, tax id, id or Device ID, if the key reaches several. Or VALIJA_COMPANY',
  },
  ...AS_TENANT,
};

export const AS_OPERATOR: Flags = {
  ...GATEWAY_URL,
  'admin-token': { value: 'TOKEN', about: 'Or VALIJA_ADMIN_TOKEN. Default: the one in the data directory' },
  'admin-token-file': { value: 'FILE', about: 'Or VALIJA_ADMIN_TOKEN_FILE' },
  'data-dir': { value: 'DIR', about: 'Or VALIJA_DATA_DIR' },
  ...JSON_OUTPUT,
};

export const REPLACE: Flags = {
  replace: { value: 'PEER', about: 'A mail peer that the partner becomes. It keeps its history' },
};

export const VOUCH: Flags = {
  vouch: { value: 'LEVEL', about: 'As its introducer: none; listed, to members who ask; or introduced, to all' },
};

export const VISIBILITY: Flags = {
  visibility: { value: 'LEVEL', about: 'How far it may make your company known: none, listed or introduced' },
};

export const INTRODUCER: Flags = {
  introducer: { about: 'Take over the peers that it introduces, and ask it in "valija peers find"' },
};
