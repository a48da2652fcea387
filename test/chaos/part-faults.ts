// The faults of mail, uploads and the relay. Those lanes carry few documents, so each fault asks for some.
import { documentOf, smallInvoiceOf } from './documents.js';
import type { Recipe, Target } from './faults.js';
import type { Way } from './observations.js';
import { allFinished } from './waiting.js';

/** Long enough for the first documents to be on their way. */
const HEAD_START_MS = 150;
const POLL_MS = 50;

/** TLS hides the words, but only a mail's content is this long. After that, the server's only answer is that it took it. */
const MAIL_CONTENT_BYTES = 2500;

export const PART_RECIPES = {
  'kill-mail-servers': {
    durationMs: [1000, 3000],
    isShared: true,
    part: 'mail',
    async inflict(target) {
      const { servers } = target.stage.postOffice!;

      await inMidFlight('mail', target, () => servers.kill());
      await servers.restart();
    },
  },

  'cut-mail': {
    durationMs: [1000, 3000],
    isShared: true,
    part: 'mail',
    async inflict(target) {
      const { proxies } = target.stage.postOffice!;

      await inMidFlight('mail', target, () => {
        for (const proxy of proxies) {
          proxy.refusing = true;
          proxy.cut();
        }
      });
      for (const proxy of proxies) proxy.refusing = false;
    },
  },

  // Postfix takes a mail and its sender never hears so, which makes it send that mail again.
  'drop-mail-answers': {
    durationMs: [500, 1500],
    part: 'mail',
    async inflict({ stage, side, load, lasting, wait }) {
      const { smtpProxy } = stage.postOffice!;
      const dropped = new AbortController();

      smtpProxy.onUp = (chunk) => {
        if (chunk.length < MAIL_CONTENT_BYTES) return;

        smtpProxy.drop('down');
        dropped.abort();
      };
      load.sendNext(side, smallInvoiceOf, 'mail');

      await lasting();
      while (!dropped.signal.aborted) await wait(POLL_MS);
      await wait(HEAD_START_MS);

      smtpProxy.onUp = undefined;
      smtpProxy.cut();
    },
  },

  'drop-upload-answers': {
    durationMs: [1000, 2000],
    part: 'uploads',
    async inflict({ side, load, lasting }) {
      side.httpProxy.drop('down');
      side.httpProxy.droppingNew = 'down';
      for (const make of [smallInvoiceOf, documentOf]) load.sendNext(side, make, 'upload');

      await lasting();
      side.httpProxy.droppingNew = undefined;
      side.httpProxy.cut();
    },
  },

  'kill-relay': {
    durationMs: [500, 3000],
    isShared: true,
    part: 'relay',
    async inflict(target) {
      const { relay } = target.stage.internet!;

      await inMidFlight('relay', target, () => relay.kill());
      await relay.start();
    },
  },

  'flush-nat': {
    durationMs: [500, 1500],
    part: 'relay',
    inflict: (target) => inMidFlight('relay', target, () => target.stage.internet!.flushNat(target.side.name)),
  },
} satisfies Record<string, Recipe>;

/** Each side sends by this way both just before the strike and after it. */
async function inMidFlight(way: Way, { stage, load, lasting, wait }: Target, strike: () => unknown): Promise<void> {
  const sendBothWays = (): void => stage.sides.forEach((side) => load.sendNext(side, documentOf, way));

  sendBothWays();
  await allFinished([lasting(), wait(HEAD_START_MS).then(strike).then(sendBothWays)]);
}
