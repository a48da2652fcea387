import { formatCount } from '../formats/numbers.js';
import { counting, say } from './say.js';

export const documentList = {
  count: counting(['# document', '# documents'], ['# documento', '# documentos']),
  moreThan: (count: number) =>
    say(`More than ${formatCount(count)} documents`, `Más de ${formatCount(count)} documentos`),
  notCounted: say('They could not be counted.', 'No se han podido contar.'),
  sort: say('Sort', 'Ordenar'),
  sortings: {
    createdAt: { desc: say('Newest first', 'Más recientes primero'), asc: say('Oldest first', 'Más antiguos primero') },
    issueDate: {
      desc: say('Latest issue date first', 'Emisión más reciente primero'),
      asc: say('Earliest issue date first', 'Emisión más antigua primero'),
    },
    total: {
      desc: say('Highest total first', 'Mayor total primero'),
      asc: say('Lowest total first', 'Menor total primero'),
    },
  },

  peer: say('To or from', 'Para o de'),
  issued: say('Issued', 'Emisión'),
  andMore: (count: number) => say(`and ${formatCount(count)} more`, `y ${formatCount(count)} más`),
  partOfBatch: (shown: number, all: number) =>
    say(
      `${formatCount(shown)} of ${formatCount(all)} invoices`,
      `${formatCount(shown)} de ${formatCount(all)} facturas`,
    ),
  untilDay: (day: string) => say(`to ${day}`, `a ${day}`),
  by: (name: string) => say(`by ${name}`, `por ${name}`),
  guestLink: (name: string) => say(`the guest link “${name}”`, `el enlace de invitado «${name}»`),
  unnamedSenders: {
    guest_link: say('a guest link', 'un enlace de invitado'),
    user: say('a user', 'un usuario'),
    api_key: say('an API key', 'una clave de API'),
  },

  dismissed: say('Dismissed', 'Descartado'),
  discarded: say('Discarded', 'Excluido'),
  notReported: say('Not reported', 'Sin comunicar'),
  byGuest: say('By guest link', 'Por enlace de invitado'),
  cancelledInvoice: say('Cancelled', 'Anulada'),
  statusOnItsWay: say('Notice queued', 'Aviso en cola'),
  statusFailed: say('Notice failed', 'Aviso fallido'),
};
