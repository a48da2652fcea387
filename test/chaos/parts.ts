// The parts that a run may be without. The short runs of `npm test` have none of them.
import { whyNoLab } from '../lab/lab.js';
import { whyNoMailServers } from '../support/mail-servers.js';

export const PARTS = ['mail', 'uploads', 'relay'] as const;

export type Part = (typeof PARTS)[number];

const OBSTACLES: Record<Part, () => string | undefined> = {
  mail: whyNoMailServers,
  uploads: () => undefined,
  relay: () => whyNoLab(['ip', 'ss', 'nft', 'unshare', 'strelaysrv']),
};

/** Why this machine cannot run a part, or nothing if it can. */
export function obstacleTo(part: Part): string | undefined {
  return OBSTACLES[part]();
}
