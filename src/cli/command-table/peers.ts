import type { Command } from '../invocation.js';
import { AS_COMPANY, INTRODUCER, REPLACE, VISIBILITY, VOUCH, type Flags } from './flags.js';

const PEER_FIELDS: Flags = {
  name: { value: 'NAME', about: 'What you call it' },
  'tax-id': { value: 'TAX_ID', about: 'Invoices with this buyer are routed to it' },
  address: { value: 'ADDRESS', repeats: true, about: 'Such as tcp://host:22000. May be repeated' },
  email: { value: 'EMAIL', about: 'On any channel, mail from this address needs no approval' },
  language: { value: 'LANGUAGE', about: 'Of the mails that it is sent: en or es' },
  'as2-url': { value: 'URL', about: 'Where it takes AS2 messages' },
  'as2-certificate': {
    value: 'FILE',
    about: 'Its AS2 certificate: PEM, DER or .p7b. "none" puts the next in its place',
  },
  'as2-next-certificate': { value: 'FILE', about: 'Its second certificate, during a rollover, or "none"' },
  'as2-option': { value: 'NAME=VALUE', repeats: true, about: 'Such as mdn=async. May be repeated' },
  'as2-password-file': { value: 'FILE', about: 'For HTTP basic authentication, with --as2-option username=NAME' },
};

export const PEER_COMMANDS: Command[] = [
  {
    name: 'id',
    about: "Show the company's Device ID, and its QR code",
    flags: { plain: { about: 'Print only the Device ID' }, ...AS_COMPANY },
    load: async () => (await import('../commands/id.js')).showId,
  },
  {
    name: 'peers',
    about: 'List peers, and callers that wait to be accepted',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/peers.js')).listPeers,
  },
  {
    name: 'peers add',
    operands: 'DEVICE_ID',
    about:
      'Trust a Device ID. In its place: an e-mail address, an AS2 id with --as2-url, or the name or tax id of a company of yours',
    flags: {
      ...PEER_FIELDS,
      replace: { value: 'PEER', about: 'A mail peer that this company of yours becomes' },
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/peers.js')).addPeer,
  },
  {
    name: 'peers change',
    operands: 'PEER',
    about: 'Change a peer, or its channel. It keeps its history',
    flags: {
      channel: { value: 'CHANNEL', about: 'zcatp2p, email or as2' },
      'as2-id': { value: 'AS2_ID', about: 'Its AS2 id. The channel becomes as2' },
      'device-id': {
        value: 'DEVICE_ID',
        about: 'For a partner that has installed Valija. The channel becomes zcatp2p',
      },
      ...PEER_FIELDS,
      'confirm-tax-id': { about: 'Say that the tax id which it claims has been checked' },
      ...INTRODUCER,
      'no-introducer': { about: 'Stop that. The peers that it introduced are removed' },
      'skip-introduction-removals': { about: 'Keep the peers that it has introduced when it withdraws them' },
      'no-skip-introduction-removals': { about: 'Remove them when it does' },
      ...VOUCH,
      ...VISIBILITY,
      adopt: { about: 'Keep this introduced peer, whatever its introducer does' },
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/peers.js')).changePeer,
  },
  {
    name: 'peers find',
    operands: 'QUERY',
    about: 'Look for a tax id, Device ID or content type among your companies and through introducers',
    flags: {
      pair: { value: 'DEVICE_ID', about: 'Pair with this one of the results' },
      ...REPLACE,
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/pairing/find.js')).find,
  },
  {
    name: 'peers pending',
    about: 'List callers that wait to be accepted',
    flags: { ignored: { about: 'List the ignored ones instead' }, ...AS_COMPANY },
    load: async () => (await import('../commands/pairing/pending.js')).listPending,
  },
  {
    name: 'peers accept',
    operands: 'DEVICE_ID…',
    about: 'Accept callers, with the names that they declare, and their tax ids as claims',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/pairing/pending.js')).acceptPending,
  },
  {
    name: 'peers ignore',
    operands: 'DEVICE_ID…',
    about: 'Hide callers, however often they call',
    flags: { undo: { about: 'Stop ignoring them' }, ...AS_COMPANY },
    load: async () => (await import('../commands/pairing/pending.js')).ignorePending,
  },
  {
    name: 'peers test',
    operands: 'PEER',
    about: 'Try to reach a peer, and name the step that fails',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/peers.js')).testPeer,
  },
  {
    name: 'peers remove',
    operands: 'PEER',
    about: 'Stop trusting a peer. Documents queued for it fail',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/peers.js')).removePeer,
  },
  {
    name: 'peers resend',
    operands: 'PEER',
    about: 'Send again what was delivered, to a peer on release 0.1.0 that was restored from an old backup',
    flags: {
      since: { value: 'TIME', about: 'Required. Such as 2026-01-31 (in UTC) or 2026-01-31T09:00:00Z' },
      until: { value: 'TIME', about: 'Default: now' },
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/peers.js')).resendToPeer,
  },
  {
    name: 'test-partner',
    about: 'Add a partner to practise with, inside the gateway, or show it and change how it behaves',
    flags: {
      'on-invoice': { value: 'ANSWER', about: 'What it does with an invoice: accept, reject, pay or none' },
      offline: { about: 'Take it offline, so that documents wait' },
      online: { about: 'Bring it back' },
      ...AS_COMPANY,
    },
    load: async () => (await import('../commands/pairing/test-partner.js')).setTestPartner,
  },
  {
    name: 'test-partner invoice',
    about: 'Have the test partner send you an invoice',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/pairing/test-partner.js')).requestTestInvoice,
  },
  {
    name: 'test-partner remove',
    about: 'Remove the test partner. Its documents stay, marked as tests',
    flags: AS_COMPANY,
    load: async () => (await import('../commands/pairing/test-partner.js')).removeTestPartner,
  },
];
