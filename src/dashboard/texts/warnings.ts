import type { Document } from '../../client/index.js';
import type { Invoice } from './invoices.js';
import { say, textFor } from './say.js';

type Warning = Invoice['warnings'][number];

export interface WarningText {
  cause: string;
  remedy: string;
}

/** A warning means something else to the sender than to the recipient. A side that never gets it has no text. */
const WARNINGS: Record<Warning['code'], Partial<Record<Document['direction'], WarningText>>> = {
  duplicate_invoice: {
    inbound: {
      cause: say('This invoice may be a duplicate', 'Esta factura puede estar duplicada'),
      remedy: say(
        'One with the same seller, series, number and date was received before. Do not pay it twice.',
        'Ya se recibió otra con el mismo emisor, serie, número y fecha. No la pagues dos veces.',
      ),
    },
  },
  already_sent: {
    outbound: {
      cause: say('It was sent before', 'Ya se ha enviado antes'),
      remedy: say(
        'Check what became of the earlier document. If that failed, retry it instead.',
        'Comprueba qué fue del documento anterior. Si falló, reinténtalo en lugar de enviar este.',
      ),
    },
  },
  buyer_mismatch: {
    outbound: {
      cause: say('The buyer is not the recipient', 'El receptor de la factura no es el destinatario'),
      remedy: say('Their tax IDs differ. Check who it is for.', 'Sus NIF no coinciden. Comprueba para quién es.'),
    },
  },
  seller_mismatch: {
    inbound: {
      cause: say('The seller is not the peer that sent it', 'El emisor no es el contacto que la ha enviado'),
      remedy: say(
        'Its tax ID differs from the one recorded for this peer. Check it before you pay.',
        'Su NIF no coincide con el que tienes anotado para este contacto. Compruébalo antes de pagar.',
      ),
    },
    outbound: {
      cause: say('The seller is not the sending company', 'El emisor no es la empresa remitente'),
      remedy: say(
        'Their tax IDs differ. Check which company should send it.',
        'Sus NIF no coinciden. Comprueba qué empresa debe enviarla.',
      ),
    },
  },
};

/** A warning that has no text here, as from a newer gateway, is shown in the gateway's own words. */
export function explainWarning({ code, message }: Warning, side: Document['direction']): WarningText {
  return (
    textFor(WARNINGS, code)?.[side] ?? { cause: say('Check this invoice', 'Revisa esta factura'), remedy: message }
  );
}
