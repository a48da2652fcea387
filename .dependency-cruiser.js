/**
 * Imports point one way: each folder of `src` names the folders that it may import, besides `base`.
 * docs/architecture.md draws the same order.
 */
const CORE = ['outbound', 'store', 'accounts', 'peers', 'queue', 'reports', 'lifecycle'];
const FORMATS = ['as2', 'mail', 'sign-in', 'invoice', 'spreadsheet', 'archive', 'evidence', 'books'];

const MAY_IMPORT = {
  base: [],
  p2p: [],
  as2: [],
  outbound: ['p2p/transport/guarded-lookup.ts'],
  mail: ['p2p/transport/guarded-lookup.ts', 'outbound', 'archive'],
  'sign-in': ['outbound'],
  invoice: [],
  spreadsheet: [],
  archive: [],
  evidence: ['p2p', 'as2', 'archive'],
  books: ['invoice', 'archive'],
  store: [],
  accounts: ['p2p', 'outbound', 'sign-in', 'store'],
  peers: ['p2p', 'as2', 'outbound', 'mail', 'store', 'accounts'],
  // Of `p2p`, the queue knows only the content type of a status document.
  queue: ['p2p/content-types.ts', 'invoice', 'books', 'store', 'accounts', 'peers'],
  reports: ['p2p', 'as2', 'invoice', 'evidence', 'books', 'store', 'accounts', 'peers', 'queue'],
  lifecycle: ['p2p', ...FORMATS, ...CORE],
  workers: ['p2p', ...FORMATS, ...CORE],
  gateway: ['p2p', ...FORMATS, ...CORE],
  client: [],
  // The rest of `p2p` and of `invoice` needs Node.
  dashboard: [
    'client',
    'p2p/identity/device-id.ts',
    'invoice/paper/(sheet|blocks|tables|labels).ts',
    'invoice/model/(typed-totals|decimal).ts',
  ],
  folder: ['client'],
  server: ['p2p', ...FORMATS, ...CORE, 'workers', 'gateway'],
  cli: ['p2p', ...FORMATS, ...CORE, 'workers', 'client', 'folder', 'server'],
};

const inSrc = (names) => `^src/(${names.join('|')})(/|$)`;

export default {
  forbidden: [
    { name: 'no-circles', severity: 'error', from: {}, to: { circular: true } },
    ...Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
      name: `imports-of-${folder}`,
      severity: 'error',
      from: { path: inSrc([folder]) },
      to: { path: '^(src|bench|test)/', pathNot: inSrc(['base', folder, ...allowed]) },
    })),
    {
      name: 'new-folder-needs-a-row-in-MAY_IMPORT',
      severity: 'error',
      from: {},
      to: { path: '^src/', pathNot: inSrc(Object.keys(MAY_IMPORT)) },
    },
    {
      name: 'channels-do-not-import-each-other',
      severity: 'error',
      from: { path: '^src/workers/channels/([^/]+)/' },
      to: { path: '^src/workers/channels/[^/]+/', pathNot: '^src/workers/channels/$1/' },
    },
    {
      name: 'workers-reach-a-channel-through-the-registry',
      severity: 'error',
      from: { path: '^src/workers/', pathNot: '^src/workers/channels/([^/]+/|registry\\.ts$)' },
      to: { path: '^src/workers/channels/[^/]+/' },
    },
  ],
  options: {
    // A circle of types is as hard to read as any other.
    tsPreCompilationDeps: true,
    includeOnly: '^(src|bench|test|scripts)/',
    doNotFollow: { path: '^src/store/generated/' },
  },
};
