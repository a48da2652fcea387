import type { Language } from '../../../base/channels.js';
import type { GuestRefusal } from '../../../lifecycle/uploads/guest-uploads.js';

export type Texts = ReturnType<typeof textsIn>;

/** Every word of the guests' pages, but for those of the invoice itself, which are in invoice/paper/labels.ts. */
// oxlint-disable-next-line typescript/explicit-function-return-type -- the texts are their own type
export function textsIn(language: Language) {
  const say = (english: string, spanish: string): string => (language === 'es' ? spanish : english);
  const count = (number: number): string => number.toLocaleString(language, { maximumFractionDigits: 1 });

  const size = (bytes: number): string =>
    bytes < 1e6 ? `${count(Math.ceil(bytes / 1e3))}\u00a0kB` : `${count(bytes / 1e6)}\u00a0MB`;

  return {
    size,
    otherLanguage: say('Español', 'English'),
    from: say('From', 'De'),
    to: say('For', 'Para'),
    contact: say('Questions:', 'Dudas:'),
    worksUntil: (day: string) =>
      say(
        `This link works until ${day}, for anyone who has it.`,
        `Este enlace funciona hasta el ${day}, para cualquiera que lo tenga.`,
      ),
    previous: say('Previous', 'Anterior'),
    next: say('Next', 'Siguiente'),
    range: (first: number, last: number, all: number) =>
      `${count(first)}–${count(last)} ${say('of', 'de')} ${count(all)}`,
    openAgain: say('Open the link again', 'Volver a abrir el enlace'),

    document: say('Document', 'Documento'),
    invoices: (all: number) => say(`${count(all)} invoices`, `${count(all)} facturas`),
    allInvoices: say('All the invoices in this file', 'Todas las facturas de este archivo'),
    invoice: say('Invoice', 'Factura'),
    accountHelp: say(
      'This is the account in the invoice’s data. If a PDF or a mail names another, ask before you pay.',
      'Esta es la cuenta que consta en los datos de la factura. Si un PDF o un correo indica otra, pregunta antes de pagar.',
    ),
    noAccount: say(
      'The invoice’s data names no account to pay into.',
      'Los datos de la factura no indican ninguna cuenta de pago.',
    ),
    noData: say(
      'This file has no invoice data that this page can show, so no amount or account has been read from it.',
      'Este archivo no tiene datos de factura que esta página pueda mostrar, así que no se ha leído ningún importe ni cuenta.',
    ),
    test: say('This is a test. Do not pay it or book it.', 'Esto es una prueba. No hay que pagarla ni contabilizarla.'),
    typed: say(
      'These details were typed in by hand. The original file is the invoice.',
      'Estos datos se han introducido a mano. La factura es el archivo original.',
    ),
    erased: (company: string) =>
      say(
        `The file is no longer kept here. Ask ${company} if you need it.`,
        `El archivo ya no se guarda aquí. Pídeselo a ${company} si lo necesitas.`,
      ),
    unshown: say(
      'The whole invoice cannot be shown here. Download the original.',
      'No se puede mostrar aquí la factura completa. Descarga el original.',
    ),
    cancelled: say('Its issuer has cancelled this invoice.', 'Su emisor ha anulado esta factura.'),
    cancelledInList: say('Cancelled', 'Anulada'),
    downloads: say('Downloads', 'Descargas'),
    original: say('Download the original', 'Descargar el original'),
    readingCopy: say('Download a PDF for reading', 'Descargar un PDF para lectura'),

    yourAnswer: say('Your answer', 'Tu respuesta'),
    noAnswer: say('No answer yet', 'Sin respuesta'),
    accepted: say('Accepted', 'Aceptada'),
    rejected: say('Rejected', 'Rechazada'),
    paid: (day: string) => say(`Reported as paid on ${day}`, `Indicada como pagada el ${day}`),
    answeredOn: (day: string, company: string) =>
      say(`Recorded for ${company} on ${day}.`, `Consta para ${company} desde el ${day}.`),
    canChange: say('You can change your answer.', 'Puedes cambiar tu respuesta.'),
    accept: say('Accept the invoice', 'Aceptar la factura'),
    havePaid: say('I have paid it…', 'Ya la he pagado…'),
    paidOn: say('Date of the payment', 'Fecha del pago'),
    reportPayment: say('Report the payment', 'Comunicar el pago'),
    reject: say('Reject it…', 'Rechazarla…'),
    reason: say('Reason', 'Motivo'),
    sendRejection: say('Send the rejection', 'Enviar el rechazo'),
    closed: (company: string) =>
      say(
        `This invoice takes no more answers here. For anything else, contact ${company}.`,
        `Esta factura ya no admite respuestas aquí. Para cualquier otra cosa, contacta con ${company}.`,
      ),
    faults: {
      reason: (most: number) =>
        say(
          `Nothing was recorded. Give a reason, of at most ${count(most)} characters.`,
          `No se ha registrado nada. Indica un motivo, de ${count(most)} caracteres como máximo.`,
        ),
      paidOn: say(
        'Nothing was recorded. Give the date of the payment, which cannot be in the future.',
        'No se ha registrado nada. Indica la fecha del pago, que no puede ser futura.',
      ),
      stale: say(
        'Your answer was not recorded, because this invoice changed after you opened the page. This is how it stands now.',
        'Tu respuesta no se ha registrado, porque la factura cambió después de que abrieras la página. Así está ahora.',
      ),
    },

    sendInvoices: say('Send invoices', 'Enviar facturas'),
    uploadHelp: say(
      'Choose electronic invoices, PDFs, photos, or a ZIP of them.',
      'Elige facturas electrónicas, PDF, fotos o un ZIP que los contenga.',
    ),
    uploadLimits: (fileBytes: number, { files, bytes }: { files: number; bytes: number }) =>
      say(
        `Up to ${size(fileBytes)} a file, and ${count(files)} files or ${size(bytes)} at once.`,
        `Hasta ${size(fileBytes)} por archivo, y ${count(files)} archivos o ${size(bytes)} cada vez.`,
      ),
    direction: say('These files are', 'Estos archivos son'),
    purchases: say('Purchases and expenses', 'Compras y gastos'),
    sales: say('Sales', 'Ventas'),
    directionHelp: say(
      'An electronic invoice is sorted by its tax ids, whatever you choose.',
      'Una factura electrónica se clasifica por sus NIF, elijas lo que elijas.',
    ),
    send: say('Send', 'Enviar'),
    sendHelp: say(
      'Keep this page open until it lists what has arrived.',
      'Deja esta página abierta hasta que muestre lo que ha llegado.',
    ),
    sendMore: say('Send more', 'Enviar más'),
    noFiles: say('No file was chosen. Choose at least one.', 'No has elegido ningún archivo. Elige al menos uno.'),
    received: (all: number) =>
      all === 1
        ? say('1 file received', '1 archivo recibido')
        : say(`${count(all)} files received`, `${count(all)} archivos recibidos`),
    notReceived: (all: number) =>
      all === 1
        ? say('1 file not received', '1 archivo no recibido')
        : say(`${count(all)} files not received`, `${count(all)} archivos no recibidos`),
    interrupted: say(
      'The upload broke off. Send again what is not listed as received: no file is stored twice.',
      'El envío se ha interrumpido. Vuelve a enviar lo que no figure como recibido: ningún archivo se guarda dos veces.',
    ),
    refusals: {
      empty: say('It is empty.', 'Está vacío.'),
      too_large: say('It is too large. Make it smaller, or split it.', 'Es demasiado grande. Redúcelo o divídelo.'),
      too_much_at_once: say(
        'That is too much at once. Send it again, with fewer files.',
        'Es demasiado de una vez. Vuelve a enviarlo, con menos archivos.',
      ),
      unreadable_zip: say(
        'It cannot be unpacked: the ZIP is damaged, or has a password. Send the files themselves.',
        'No se puede descomprimir: el ZIP está dañado o tiene contraseña. Envía los archivos sueltos.',
      ),
      own_invoice: say(
        'It names this company as its issuer. This link takes only invoices that are addressed to the company.',
        'Su emisor es esta empresa. Este enlace solo admite facturas dirigidas a ella.',
      ),
      link_full: say(
        'This link has taken as much as it may. Ask for a new one.',
        'Este enlace ya ha recibido todo lo que admite. Pide uno nuevo.',
      ),
      not_now: say(
        'It cannot be taken now. Try later, or tell whoever gave you this link.',
        'No se puede recibir ahora. Inténtalo más tarde o avisa a quien te dio este enlace.',
      ),
    } satisfies Record<GuestRefusal, string>,

    notices: {
      dead: {
        title: say('This link does not work', 'Este enlace no funciona'),
        help: say(
          'It may have expired or been withdrawn, or a part of it may be missing. Check that you have all of it, or ask whoever sent it for a new one.',
          'Puede que haya caducado, que lo hayan retirado o que le falte una parte. Comprueba que está completo o pide uno nuevo a quien te lo envió.',
        ),
      },
      withdrawn: {
        title: say('This document has been withdrawn', 'Este documento se ha retirado'),
        help: say('Ask its sender whether another replaces it.', 'Pregunta a su remitente si lo sustituye otro.'),
      },
      missing: {
        title: say('That is not available here', 'Eso no está disponible aquí'),
        help: say('The link’s own page has all that there is.', 'En la página del enlace está todo lo que hay.'),
      },
      busy: {
        title: say('Too many requests', 'Demasiadas solicitudes'),
        help: say('Wait a minute, and try again.', 'Espera un minuto y vuelve a intentarlo.'),
      },
      malformed: {
        title: say('That could not be understood', 'No se ha podido entender la solicitud'),
        help: say(
          'Nothing was recorded. Use the form on the page.',
          'No se ha registrado nada. Usa el formulario de la página.',
        ),
      },
      unavailable: {
        title: say('This link is unavailable for now', 'Este enlace no está disponible por ahora'),
        help: say(
          'Try again later. If it lasts, tell whoever sent it to you.',
          'Inténtalo más tarde. Si sigue igual, avisa a quien te lo envió.',
        ),
      },
    },
  };
}
