import { asError } from '../../base/errors.js';
import type { DeviceId } from '../identity/device-id.js';
import { NETWORK_LIMITS } from '../limits.js';
import { pause } from '../transport/timing.js';
import type { Sighting } from './address-book.js';
import type { Discovery, NetworkContext } from './context.js';

const BATCH_GAP_MS = 250;

/** Writes local announcements to the address book in bounded batches. Overflow is dropped: announcements repeat. */
export class AnnouncementIntake {
  readonly #context: NetworkContext;
  readonly #onDiscovered: (discovery: Discovery) => void;
  readonly #waiting = new Map<DeviceId, { sighting: Sighting; restarted: boolean }>();
  #isWriting = false;

  constructor(context: NetworkContext, onDiscovered: (discovery: Discovery) => void) {
    this.#context = context;
    this.#onDiscovered = onDiscovered;
  }

  add(sighting: Sighting, restarted: boolean): void {
    const earlier = this.#waiting.get(sighting.deviceId);
    if (!earlier && this.#waiting.size >= NETWORK_LIMITS.devices) return;

    const addresses = [...new Set([...sighting.addresses, ...(earlier?.sighting.addresses ?? [])])];

    this.#waiting.set(sighting.deviceId, {
      sighting: { ...sighting, addresses: addresses.slice(0, NETWORK_LIMITS.addresses) },
      restarted: restarted || (earlier?.restarted ?? false),
    });

    if (!this.#isWriting) void this.#writeAll();
  }

  async #writeAll(): Promise<void> {
    const { signal, onWarning } = this.#context;
    this.#isWriting = true;

    while (this.#waiting.size > 0 && !signal.aborted) {
      await this.#writeBatch().catch((error: unknown) => onWarning(asError(error)));
      await pause(BATCH_GAP_MS, signal);
    }

    this.#isWriting = false;
  }

  async #writeBatch(): Promise<void> {
    const batch = new Map([...this.#waiting].slice(0, NETWORK_LIMITS.announcementBatch));
    for (const deviceId of batch.keys()) this.#waiting.delete(deviceId);

    const kept = await this.#context.book.noteAnnouncements([...batch.values()].map(({ sighting }) => sighting));

    for (const { deviceId, isNew } of kept) {
      const heard = batch.get(deviceId);
      if (!heard) continue;

      const { sighting, restarted } = heard;
      this.#onDiscovered({ deviceId, source: 'local', addresses: sighting.addresses, isNew, restarted });
    }
  }
}
