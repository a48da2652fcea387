import { readAnnouncedAddress, type DialAddress } from '../transport/address.js';
import { remainingMs } from '../transport/timing.js';
import type { AddressSource, KnownAddress } from './address-book.js';

const SOURCE_ORDER: AddressSource[] = ['static', 'local', 'global'];
const TRIED_WHEN_NONE_IS_DUE = 3;

export interface Candidate extends KnownAddress {
  target: DialAddress;
}

/** Direct before relayed, and within each: static, local, global. */
export function rankOf({ target, source }: Candidate): number {
  return (target.kind === 'relay' ? SOURCE_ORDER.length : 0) + SOURCE_ORDER.indexOf(source);
}

/** The rows in the order to try them, each address once. Among equals, what worked last goes first. */
export function candidatesOf(rows: KnownAddress[]): Candidate[] {
  const workedAt = ({ lastResult }: Candidate): number => (lastResult?.error === null ? lastResult.at.getTime() : 0);

  const sorted = rows
    .flatMap((row) => {
      const target = readAnnouncedAddress(row.address);

      return target ? [{ ...row, target }] : [];
    })
    .sort(
      (first, second) =>
        rankOf(first) - rankOf(second) || first.failures - second.failures || workedAt(second) - workedAt(first),
    );

  return sorted.filter(
    (candidate, index) => sorted.findIndex(({ address }) => address === candidate.address) === index,
  );
}

/**
 * Leaves out the addresses that are backing off. If that leaves no direct address, or no relay, the few with the fewest
 * failures are kept: the caller has its own backoff, and a dial that tries nothing cannot find the peer.
 */
export function dueCandidates(candidates: Candidate[], longestBackoffMs: number): Candidate[] {
  return (['tcp', 'relay'] as const).flatMap((kind) => {
    const ofKind = candidates.filter(({ target }) => target.kind === kind);
    const due = ofKind.filter(({ retryAt }) => remainingMs(retryAt, longestBackoffMs) === 0);

    return due.length > 0
      ? due
      : ofKind.sort((first, second) => first.failures - second.failures).slice(0, TRIED_WHEN_NONE_IS_DUE);
  });
}
