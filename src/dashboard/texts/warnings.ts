import type { Document } from '../../client/index.js';
import { formatMoney } from '../formats/numbers.js';
import type { Invoice } from './invoices.js';
import { say, textFor } from './say.js';

type Warning = Invoice['warnings'][number];

export interface WarningText {
  cause: string;
  remedy: string;
}

type Facts = Warning['facts'];
type Explain = (facts: Facts, isInbound: boolean) => WarningText;

const listed = (values: string[] = []): string => values.join(', ');

const FIGURES: Record<string, string> = {
  lines: say('Total of the lines', 'Suma de las líneas'),
  discounts: say('Total of the discounts', 'Total de descuentos'),
  charges: say('Total of the charges', 'Total de cargos'),
  net: say('Net amount', 'Base imponible'),
  bases: say('Net amount', 'Base imponible'),
  tax_row: say('A tax row', 'Una cuota'),
  tax: say('Total tax', 'Total de impuestos'),
  withheld: say('Total withheld', 'Total de retenciones'),
  total: say('Total', 'Total'),
  payable: say('Amount payable', 'Importe a pagar'),
};

const FIELDS = {
  number: say('the number', 'el número'),
  issueDate: say('the date', 'la fecha'),
  total: say('the total', 'el total'),
  seller: say('the seller', 'el emisor'),
  buyer: say('the buyer', 'el receptor'),
};

const DIFFERENCES = {
  date: say('on another date', 'con otra fecha'),
  amount: say('for another amount', 'por otro importe'),
  account: say('with another bank account', 'con otra cuenta bancaria'),
};

const UNVERIFIED = {
  not_proved: say(
    'It came in a way that anyone could use, under any name or address.',
    'Ha llegado por una vía que cualquiera podría usar, con cualquier nombre o dirección.',
  ),
  claimed_tax_id: say(
    'Nobody here has confirmed its sender’s tax ID.',
    'Nadie ha confirmado aquí el NIF de su remitente.',
  ),
  no_peer_tax_id: say('Its sender has no tax ID here.', 'Su remitente no tiene NIF anotado.'),
  other_tax_id: say('It was sent by a peer other than the seller.', 'La ha enviado un contacto que no es el emisor.'),
  other_name: say(
    'It has no seller’s tax ID, and the name of another of your suppliers.',
    'No lleva NIF del emisor y usa el nombre de otro de tus proveedores.',
  ),
};

const mend = (isInbound: boolean): string =>
  isInbound
    ? say('Ask its issuer before you pay.', 'Consúltalo con quien la emite antes de pagar.')
    : say('Correct it in the program that made it.', 'Corrígelo en el programa que la ha generado.');

/** For the list's filter and badges. */
export const warningNames: Record<Warning['code'], string> = {
  account_changed: say('Changed account', 'Cuenta cambiada'),
  duplicate_invoice: say('Duplicate', 'Duplicada'),
  already_sent: say('Sent before', 'Ya enviada'),
  number_reused: say('Number used twice', 'Número repetido'),
  seller_mismatch: say('Another seller', 'Otro emisor'),
  seller_unverified: say('Unverified seller', 'Emisor sin verificar'),
  recipient_unverified: say('Unverified recipient', 'Destinatario sin verificar'),
  buyer_mismatch: say('Another buyer', 'Otro receptor'),
  signature_broken: say('Broken signature', 'Firma rota'),
  totals_mismatch: say('Totals disagree', 'Totales descuadrados'),
  invalid_tax_id: say('Invalid tax ID', 'NIF no válido'),
  incomplete: say('Incomplete', 'Incompleta'),
};

const WARNINGS: Record<Warning['code'], Explain> = {
  account_changed: ({ accounts, knownAccounts = [] }) => ({
    cause: say('The bank account has changed', 'La cuenta bancaria ha cambiado'),
    remedy: [
      say(`It asks for payment into ${listed(accounts)}.`, `Pide el pago en ${listed(accounts)}.`),
      knownAccounts.length > 0
        ? say(
            `This seller’s known account: ${listed(knownAccounts)}.`,
            `Cuenta conocida de este emisor: ${listed(knownAccounts)}.`,
          )
        : say(
            'This seller’s first invoice named no account.',
            'La primera factura de este emisor no indicaba ninguna cuenta.',
          ),
      say(
        'This is a common fraud. Before you pay, call the seller on a number that you already have, not one from this invoice.',
        'Es un fraude habitual. Antes de pagar, llama al emisor a un número que ya tengas, no al de esta factura.',
      ),
    ].join(' '),
  }),
  duplicate_invoice: (_facts, isInbound) => ({
    cause: say('This invoice may be a duplicate', 'Esta factura puede estar duplicada'),
    remedy: isInbound
      ? say(
          'Another with the same seller, series, number and date was received. Do not pay it twice.',
          'Se ha recibido otra con el mismo emisor, serie, número y fecha. No la pagues dos veces.',
        )
      : say(
          'The company has another sale with the same series, number and date. Both count until you discard one that was uploaded or mailed in.',
          'La empresa tiene otra venta con la misma serie, número y fecha. Cuentan las dos hasta que excluyas una que se subiera o llegara por correo.',
        ),
  }),
  already_sent: () => ({
    cause: say('It was sent before', 'Ya se ha enviado antes'),
    remedy: say(
      'Check what became of the earlier document. If that failed, retry it instead.',
      'Comprueba qué fue del documento anterior. Si falló, reinténtalo en lugar de enviar este.',
    ),
  }),
  number_reused: ({ differs = 'amount' }) => ({
    cause: say('The seller has used this number twice', 'El emisor ha usado este número dos veces'),
    remedy: say(
      `Another invoice has the same series and number, ${DIFFERENCES[differs]}. Ask the seller which is right.`,
      `Hay otra factura con la misma serie y número, ${DIFFERENCES[differs]}. Pregunta al emisor cuál es la buena.`,
    ),
  }),
  seller_mismatch: ({ found = '', expected = '' }, isInbound) =>
    isInbound
      ? {
          cause: say('The seller is not the peer that sent it', 'El emisor no es el contacto que la ha enviado'),
          remedy: say(
            `The invoice has the tax ID ${found}, and the peer ${expected}. Check it before you pay.`,
            `La factura lleva el NIF ${found} y el contacto tiene el ${expected}. Compruébalo antes de pagar.`,
          ),
        }
      : {
          cause: say('The seller is not the sending company', 'El emisor no es la empresa remitente'),
          remedy: say(
            'Their tax IDs differ. Check which company should send it.',
            'Sus NIF no coinciden. Comprueba qué empresa debe enviarla.',
          ),
        },
  seller_unverified: ({ cause = 'no_peer_tax_id' }) => ({
    cause: say('Nothing shows that it is from the seller', 'Nada demuestra que venga del emisor'),
    remedy: `${UNVERIFIED[cause]} ${say('Make sure who it is from before you pay.', 'Asegúrate de quién la envía antes de pagar.')}`,
  }),
  recipient_unverified: ({ expected = '' }) => ({
    cause: say('The recipient’s tax ID is unverified', 'El NIF del destinatario está sin verificar'),
    remedy: say(
      `The peer says that it has the tax ID ${expected}, and nobody here had confirmed that. Check it with the buyer.`,
      `El contacto dice tener el NIF ${expected}, y nadie lo había confirmado aquí. Compruébalo con el receptor.`,
    ),
  }),
  buyer_mismatch: ({ found = '', expected = '' }, isInbound) =>
    isInbound
      ? {
          cause: say('It is made out to another company', 'Está a nombre de otra empresa'),
          remedy: say(
            `The invoice is for ${found}, and this company is ${expected}. Check that it is yours to pay.`,
            `La factura es para ${found} y esta empresa es ${expected}. Comprueba que te corresponde pagarla.`,
          ),
        }
      : {
          cause: say('The buyer is not the recipient', 'El receptor de la factura no es el destinatario'),
          remedy: say('Their tax IDs differ. Check who it is for.', 'Sus NIF no coinciden. Comprueba para quién es.'),
        },
  signature_broken: (_, isInbound) => ({
    cause: say('Its signature does not match', 'Su firma no coincide'),
    remedy: `${say('The file was changed after it was signed.', 'El archivo se ha modificado después de firmarlo.')} ${
      isInbound
        ? say('Ask for the signed original.', 'Pide el original firmado.')
        : say('Send the signed original.', 'Envía el original firmado.')
    }`,
  }),
  totals_mismatch: ({ mismatches = [] }, isInbound) => ({
    cause: say('Its amounts do not add up', 'Sus importes no cuadran'),
    remedy: [
      ...mismatches.map(({ figure, stated, computed }) => {
        const [name, has, gives] = [
          textFor(FIGURES, figure) ?? figure,
          formatMoney(stated, null),
          formatMoney(computed, null),
        ];

        return say(
          `${name}: it says ${has}, and its parts give ${gives}.`,
          `${name}: dice ${has} y sus partidas dan ${gives}.`,
        );
      }),
      mend(isInbound),
    ].join(' '),
  }),
  invalid_tax_id: ({ taxIds }, isInbound) => ({
    cause: say('A tax ID is not valid', 'Hay un NIF no válido'),
    remedy: `${say(`Mistyped or invented: ${listed(taxIds)}.`, `Mal escrito o inventado: ${listed(taxIds)}.`)} ${mend(isInbound)}`,
  }),
  incomplete: ({ missing = [] }, isInbound) => ({
    cause: say('The invoice is incomplete', 'La factura está incompleta'),
    remedy: `${say('Missing:', 'Falta:')} ${listed(missing.map((field) => FIELDS[field]))}. ${mend(isInbound)}`,
  }),
};

/** A warning that has no text here, as from a newer gateway, is shown in the gateway's own words. */
export function explainWarning({ code, message, facts }: Warning, side: Document['direction']): WarningText {
  return (
    textFor(WARNINGS, code)?.(facts, side === 'inbound') ?? {
      cause: say('Check this invoice', 'Revisa esta factura'),
      remedy: message,
    }
  );
}

export const confirming = {
  anyWarning: say('Any', 'Cualquiera'),
  recordTaxId: (taxId: string, peer: string) => say(`Record ${taxId} for ${peer}`, `Anotar ${taxId} para ${peer}`),
  recorded: say(
    'Recorded. You can change it on the peer’s page.',
    'Anotado. Puedes cambiarlo en la página del contacto.',
  ),
  seller: say('Confirm this invoice', 'Confirmar esta factura'),
  sellerTitle: (seller: string) =>
    say(`Is this invoice really from ${seller}?`, `¿Esta factura es de verdad de ${seller}?`),
  sellerHelp: say(
    'This cannot be undone. If it is the seller’s first invoice here, its bank account becomes the one that later invoices are compared with.',
    'No se puede deshacer. Si es su primera factura aquí, su cuenta bancaria será con la que se comparen las siguientes.',
  ),
  saysItIsFrom: (sender: string) =>
    say(`Its sender is not proved: ${sender}`, `Su remitente no está demostrado: ${sender}`),
  askTheSeller: say(
    'If in doubt, call the seller on a number that you already have. Do not ask by replying.',
    'Si tienes dudas, llama al emisor a un número que ya tengas. No preguntes respondiendo al mensaje.',
  ),
  sellerDone: say('Invoice confirmed.', 'Factura confirmada.'),
  account: say('Confirm the account', 'Confirmar la cuenta'),
  accountTitle: (seller: string) =>
    say(`Has ${seller} confirmed this account?`, `¿Te ha confirmado ${seller} esta cuenta?`),
  accountHelp: (accounts: string) =>
    say(
      `No invoice of this seller with ${accounts} will be warned of again. Confirm it only after speaking to the seller.`,
      `No se volverá a avisar de las facturas de este emisor con ${accounts}. Confírmala solo después de hablar con él.`,
    ),
  accountDone: say('Account confirmed.', 'Cuenta confirmada.'),
  accountConfirmed: (accounts: string) =>
    say(`A user has confirmed the account ${accounts}.`, `Un usuario ha confirmado la cuenta ${accounts}.`),
  withdraw: say('Withdraw the confirmation', 'Retirar la confirmación'),
};
