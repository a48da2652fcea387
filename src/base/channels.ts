/** How a peer can be reached. workers/channels/registry.ts has the code of each. */
export const PEER_CHANNELS = ['zcatp2p', 'email', 'as2'] as const;

/** How a document can travel. An upload has no peer. */
export const DOCUMENT_CHANNELS = [...PEER_CHANNELS, 'upload'] as const;

export type PeerChannel = (typeof PEER_CHANNELS)[number];
export type DocumentChannel = (typeof DOCUMENT_CHANNELS)[number];

/** The languages in which Valija writes to partners. */
export const LANGUAGES = ['en', 'es'] as const;

export type Language = (typeof LANGUAGES)[number];

/** The peer that lives inside the gateway. Its tax id is made up, but is no placeholder that a real invoice might carry. */
export const TEST_PARTNER = { name: 'Test partner', taxId: 'B00073577' };

/** What a test partner says of each invoice that it gets. */
export const TEST_ANSWERS = ['accept', 'reject', 'pay', 'none'] as const;

export type TestAnswer = (typeof TEST_ANSWERS)[number];
