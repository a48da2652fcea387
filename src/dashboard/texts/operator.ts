import { counting, say } from './say.js';

export const tenants = {
  description: say(
    'The firms that this deployment hosts. None sees another.',
    'Los despachos que aloja esta instalación. Ninguno ve a los demás.',
  ),
  empty: say('No tenants yet', 'Todavía no hay despachos'),
  create: say('Create tenant', 'Crear despacho'),
  created: say('Tenant created', 'Despacho creado'),
  ownerLink: say('Link for a new owner', 'Enlace para un nuevo propietario'),
  ownerLinkHelp: say(
    'Whoever opens the link becomes an owner. It works once, for seven days.',
    'Quien abra el enlace será propietario. Sirve una sola vez, durante siete días.',
  ),
  makeOwnerLink: say('Add an owner', 'Añadir un propietario'),
  noOwnerYet: say('This tenant has no owner yet.', 'Este despacho aún no tiene propietario.'),
  makeResetLink: say('Reset an owner’s password', 'Restablecer contraseña de propietario'),
  resetLink: say('Link to reset a password', 'Enlace para cambiar la contraseña'),
  resetLinkHelp: (owners: string[]) =>
    say(
      `Whoever opens the link can set a new password for ${owners.join(' or ')}. It works once, for seven days.`,
      `Quien abra el enlace podrá cambiar la contraseña de ${owners.join(' o de ')}. Sirve una sola vez, durante siete días.`,
    ),
  issueKey: say('Issue an API key', 'Emitir una clave de API'),
  active: say('Active', 'Activo'),
  suspended: say('Suspended', 'Suspendido'),
  limits: say('Name and limits', 'Nombre y límites'),
  limitsHelp: say(
    'An empty field sets no limit, except for mails.',
    'Un campo vacío significa sin límite, salvo el de correos.',
  ),
  maxStorage: say('Storage (GB)', 'Almacenamiento (GB)'),
  suspend: say('Suspend', 'Suspender'),
  suspendTitle: (name: string) => say(`Suspend ${name}?`, `¿Suspender ${name}?`),
  suspendHelp: say(
    'Its requests are refused and its sessions stop. Nothing is deleted, but a document that waits, here or at a partner, fails if its time runs out.',
    'Se rechazarán sus peticiones y se cortarán sus conexiones. No se borra nada, pero un documento en espera, aquí o en un contacto, falla si vence su plazo.',
  ),
  suspendDone: say('Tenant suspended', 'Despacho suspendido'),
  resume: say('Resume', 'Reactivar'),
  resumeDone: say('Tenant resumed', 'Despacho reactivado'),
  remove: say('Delete tenant', 'Eliminar despacho'),
  removeTitle: (name: string) => say(`Delete ${name}?`, `¿Eliminar ${name}?`),
  removeHelp: say(
    'All its companies, users, keys and documents are deleted for good. The audit log keeps only what the operator did.',
    'Se borrarán para siempre todas sus empresas, usuarios, claves y documentos. La auditoría solo conserva lo que hizo el operador.',
  ),
  queuedCount: say('Still queued', 'Aún en cola'),
  heldCount: say('Under legal hold', 'Con retención legal'),
  removesHeld: counting(
    [
      '# document is under legal hold, and will be deleted all the same.',
      '# documents are under legal hold, and will be deleted all the same.',
    ],
    [
      '# documento tiene retención legal, y se borrará igualmente.',
      '# documentos tienen retención legal, y se borrarán igualmente.',
    ],
  ),
  removed: say('Tenant deleted', 'Despacho eliminado'),
  gone: say('Deleted', 'Eliminado'),
  goneNamed: (name: string) => say(`${name} (deleted)`, `${name} (eliminado)`),
};

export const network = {
  description: say(
    'How peers find and reach this deployment.',
    'Cómo localizan esta instalación los contactos y cómo llegan a ella.',
  ),
  noWorkers: say('No worker is running', 'No hay ningún proceso de trabajo en marcha'),
  noWorkersHelp: say(
    'Nothing is delivered or received until a process with the role “worker” or “all” starts.',
    'No se entrega ni se recibe nada hasta que arranque un proceso con el rol «worker» o «all».',
  ),
  worker: say('Worker', 'Proceso'),
  listens: say('Listens at', 'Escucha en'),
  nat: say('NAT', 'NAT'),
  natTypes: {
    unknown: say('Not checked', 'Sin comprobar'),
    none: say('None: a public address', 'Sin NAT: dirección pública'),
    full_cone: say('Full cone', 'De cono completo'),
    restricted: say('Restricted cone', 'De cono restringido'),
    port_restricted: say('Port-restricted cone', 'Restringido por puerto'),
    symmetric: say('Symmetric', 'Simétrico'),
    blocked: say('UDP is blocked', 'UDP bloqueado'),
  },
  externalIp: say('External address', 'Dirección externa'),
  checked: say('Checked', 'Comprobado'),
  localDiscovery: say('Local discovery', 'Descubrimiento local'),
  off: say('Off', 'Desactivado'),
  mappings: say('Port mappings', 'Puertos abiertos en el router'),
  companyPorts: say('Companies’ own ports', 'Puertos propios de empresas'),
  stunFailed: say('The NAT could not be checked', 'No se ha podido comprobar el NAT'),
  mappingFailed: say('The router did not map a port', 'El router no ha abierto el puerto'),
  portFailed: (port: number) => say(`Port ${port} could not be opened`, `No se ha podido abrir el puerto ${port}`),
  presences: say('Discovery and relays', 'Descubrimiento y repetidores'),
  presencesHelp: say(
    'What is announced for each company. VALIJA_NETWORK turns it on.',
    'Lo que se anuncia de cada empresa. Se activa con VALIJA_NETWORK.',
  ),
  announcedAddresses: say('Announced addresses', 'Direcciones anunciadas'),
  discovery: say('Discovery servers', 'Servidores de descubrimiento'),
  announced: say('Announced', 'Anunciada'),
  relay: say('Relay', 'Repetidor'),
  joined: say('Joined', 'Conectada'),
  joining: say('Joining', 'Conectando'),
  failed: say('Failed', 'Error'),
};

export const deployment = {
  jobsFail: say('Background jobs are failing', 'Las tareas en segundo plano fallan'),
  jobsFailHelp: (server: string) =>
    say(
      `Documents are still delivered, a few seconds later. Check ${server} and the rights of its user.`,
      `Los documentos se siguen entregando, unos segundos más tarde. Revisa ${server} y los permisos de su usuario.`,
    ),
  clockSkipped: (duration: string) =>
    say(
      `The clock moved on by ${duration} at once, or Valija was not running`,
      `El reloj avanzó ${duration} de golpe, o Valija no estaba en marcha`,
    ),
  clockSkippedHelp: (until: string) =>
    say(
      `That time makes nothing expire and erases nothing until ${until}. If the clock is wrong, correct it before then.`,
      `Ese tiempo no hace caducar ni borra nada hasta el ${until}. Si el reloj está mal, corrígelo antes.`,
    ),
  description: (version: string) =>
    say(
      `Valija ${version}. The queues of all tenants together.`,
      `Valija ${version}. Las colas de todos los despachos en conjunto.`,
    ),
  oldest: say('the oldest came', 'el más antiguo entró'),
  nothingWaits: say('nothing is waiting', 'no hay nada en espera'),
  unread: say('To be read', 'Por leer'),
  unreadNote: say('stored, not yet announced', 'guardados y sin anunciar'),
  webhookCalls: say('Webhook calls', 'Llamadas a webhooks'),
  webhookCallsNote: say('waiting or retrying', 'en espera o en reintento'),
  sessions: say('Sessions', 'Sesiones'),
  sessionsNote: say('open with peers', 'abiertas con contactos'),
  workers: say('Workers', 'Procesos de trabajo'),
  workersHelp: say(
    'They deliver, receive and call webhooks.',
    'Son los que entregan, reciben y llaman a los webhooks.',
  ),
  started: say('Started', 'Arrancó'),
  lanes: say('Lanes held', 'Colas a su cargo'),
};

export const sendingSwitch = {
  pausedTitle: say('Sending is paused', 'Los envíos están en pausa'),
  pausedHelp: say(
    'No peer is called. Documents are accepted and wait, but their time keeps running. Restoring a backup leaves a deployment like this.',
    'No se llama a ningún contacto. Los documentos se admiten y quedan en espera, pero su plazo sigue corriendo. Así queda una instalación tras restaurar una copia de seguridad.',
  ),
  overdue: counting(
    [
      '# document has run out of time. It fails when you resume, and its tenant must retry it.',
      '# documents have run out of time. They fail when you resume, and their tenants must retry them.',
    ],
    [
      'Ha vencido el plazo de # documento. Fallará al reanudar, y su despacho tendrá que reintentarlo.',
      'Ha vencido el plazo de # documentos. Fallarán al reanudar, y sus despachos tendrán que reintentarlos.',
    ],
  ),
  pause: {
    label: say('Pause all sending', 'Pausar todos los envíos'),
    help: say(
      'No tenant’s documents go out until you resume. Their time keeps running: those that run out of it fail when you resume.',
      'No saldrá ningún documento de ningún despacho hasta que reanudes los envíos. Su plazo sigue corriendo: los que lo agoten fallarán al reanudar.',
    ),
    done: say('Sending paused', 'Envíos en pausa'),
  },
  resume: {
    label: say('Resume sending', 'Reanudar los envíos'),
    help: say(
      'The waiting documents that still have time go out. If this is a restored copy, make sure first that the original no longer runs.',
      'Saldrán los documentos en espera cuyo plazo no haya vencido. Si esta es una copia restaurada, comprueba antes que la original ya no está en marcha.',
    ),
    done: say('Sending resumed', 'Envíos reanudados'),
  },
};
