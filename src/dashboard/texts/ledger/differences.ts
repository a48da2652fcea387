import { LIMITS } from '../../../base/limits.js';
import type { Answer } from '../../../client/index.js';
import { formatCount } from '../../formats/numbers.js';
import { counting, say } from '../say.js';

export type Difference = Answer<'getLedger'>['differences'][number];

const { days } = LIMITS.healing;

/** Why a document was not recovered and what to do, by the side that lacks it. */
interface Advice {
  here: string;
  at_partner: string;
}

const onEitherSide = (text: string): Advice => ({ here: text, at_partner: text });

const ADVICE: Record<Difference['reason'], Advice> = {
  content_erased: {
    here: say(
      'The peer’s retention has erased the content. Look for a copy in your books or ask the peer for one, and upload it.',
      'El contacto ya borró el contenido al vencer su conservación. Busca una copia en tu contabilidad o pídesela, y súbela.',
    ),
    at_partner: say(
      'Retention has erased the content here. If you keep a copy elsewhere, give it to the peer, and say that it is not new.',
      'Aquí ya se borró el contenido al vencer su conservación. Si guardas una copia en otro sitio, dásela al contacto y avisa de que no es nueva.',
    ),
  },
  stayed_behind: {
    here: say(
      'The content stayed with a former firm when a company moved. Ask the peer to get a copy from there, and upload it.',
      'El contenido se quedó en un despacho anterior al trasladarse una empresa. Pide al contacto que consiga allí una copia, y súbela.',
    ),
    at_partner: say(
      'The content stayed with a former firm when a company moved. Ask that firm for a copy, and give it to the peer.',
      'El contenido se quedó en un despacho anterior al trasladarse una empresa. Pide una copia a ese despacho y dásela al contacto.',
    ),
  },
  not_signed: {
    here: say(
      'The peer says that you sent this, but cannot show your signature, which Valija 0.1.0 did not add. Check your books. If it is yours, ask for a copy and upload it.',
      'El contacto dice que lo enviaste tú, pero no puede mostrar tu firma, que Valija 0.1.0 no añadía. Revisa tu contabilidad. Si es tuyo, pide una copia y súbela.',
    ),
    at_partner: say(
      'The peer takes back only what bears its own signature, which Valija 0.1.0 did not add. Download a copy, and give it to them.',
      'El contacto solo recupera lo que lleva su propia firma, que Valija 0.1.0 no añadía. Descarga una copia y dásela.',
    ),
  },
  other_content: onEitherSide(
    say(
      'The two sides have different files under one identifier. Compare them with the peer, and agree on which one stands.',
      'Las dos partes tienen archivos distintos con el mismo identificador. Compáralos con el contacto y acordad cuál vale.',
    ),
  ),
  cancelled: {
    here: say(
      'The delivery was cancelled here, but the peer had already received it. If an invoice should not stand, send a corrective one.',
      'El envío se canceló aquí, pero el contacto ya lo había recibido. Si una factura no debe valer, envía una rectificativa.',
    ),
    at_partner: say(
      'The peer cancelled the delivery, but you had already received it. Ask whether it stands before you book or pay it.',
      'El contacto canceló el envío, pero tú ya lo habías recibido. Pregunta si sigue valiendo antes de contabilizarlo o pagarlo.',
    ),
  },
  needs_approval: {
    here: say(
      `What is older than ${days} days comes back only with the peer’s approval. Ask them to press “Approve the handover” on their page for your company.`,
      `Lo de hace más de ${days} días solo vuelve si el contacto lo autoriza. Pídele que pulse «Autorizar la entrega» en su página de tu empresa.`,
    ),
    at_partner: say(
      `What is older than ${days} days is handed over only with your approval. Ask the peer whether they have really lost it.`,
      `Lo de hace más de ${days} días solo se entrega si tú lo autorizas. Pregunta al contacto si de verdad lo ha perdido.`,
    ),
  },
  stopped: onEitherSide(
    say(
      'An alarm stopped the recovery. It goes on at the first comparison after the alarm is lifted.',
      'Una alarma detuvo la recuperación. Seguirá en la primera comparación después de levantarla.',
    ),
  ),
  rate_limited: onEitherSide(
    say(
      'The limit on what is handed over in one day has been reached. Recovery goes on by itself once that day is over.',
      'Se ha alcanzado el límite de lo que se entrega en un día. La recuperación seguirá por sí sola pasado ese día.',
    ),
  ),
  over_quota: {
    here: say(
      'There is no storage left here. Ask the operator for more, then press “Compare now”.',
      'Aquí no queda espacio. Pide más al operador y pulsa «Comparar ahora».',
    ),
    at_partner: say(
      'The peer has no storage left. Ask them to make room, then press “Compare now”.',
      'Al contacto no le queda espacio. Pídele que lo amplíe y pulsa «Comparar ahora».',
    ),
  },
  resend_failed: {
    here: say(
      'The peer’s try to send it again failed. Ask them to look at why, and then to press “Compare now”.',
      'El contacto intentó reenviarlo y falló. Pídele que mire el motivo y que después pulse «Comparar ahora».',
    ),
    at_partner: say(
      'Sending it again failed, and the document’s page says why. Mend that, then press “Compare now”.',
      'El reenvío falló, y la página del documento explica por qué. Corrígelo y pulsa «Comparar ahora».',
    ),
  },
};

export function adviceFor({ reason, missing }: Pick<Difference, 'reason' | 'missing'>): string {
  return ADVICE[reason][missing ?? 'here'];
}

export const differences = {
  title: say('What differs', 'Qué no coincide'),
  sides: {
    here: counting(
      ['# document is missing here', '# documents are missing here'],
      ['Aquí falta # documento', 'Aquí faltan # documentos'],
    ),
    at_partner: counting(
      ['# document is missing at the peer', '# documents are missing at the peer'],
      ['Al contacto le falta # documento', 'Al contacto le faltan # documentos'],
    ),
    neither: counting(
      ['# document is not the same on both sides', '# documents are not the same on both sides'],
      ['# documento no es igual en las dos partes', '# documentos no son iguales en las dos partes'],
    ),
  },
  directions: {
    outbound: say('sent by you', 'enviado por ti'),
    inbound: say('sent by the peer', 'enviado por el contacto'),
  } satisfies Record<Difference['direction'], string>,
  findById: say(
    'The peer finds a document by searching its documents for that identifier.',
    'El contacto puede encontrar un documento buscando ese identificador entre los suyos.',
  ),
  showMore: (rest: number) => say(`Show more (${formatCount(rest)} left)`, `Mostrar más (quedan ${formatCount(rest)})`),
  unlisted: counting(
    ['# more differs, and is not listed or counted above.', '# more differ, and are not listed or counted above.'],
    [
      'Hay # más que no coincide, y no figura en esta lista.',
      'Hay # más que no coinciden, y no figuran en esta lista.',
    ],
  ),
};
