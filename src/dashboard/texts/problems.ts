import { say } from './say.js';

export const unexpectedProblem = say('Something unexpected went wrong.', 'Ha ocurrido un error inesperado.');

/** In place of the general text, for a problem that states its limit. `limit` comes formatted. */
export const limitProblems = {
  limit_reached: (limit: string) =>
    say(`There can be at most ${limit}. Delete one first.`, `Puede haber ${limit} como máximo. Elimina alguno antes.`),
  too_large: (limit: string) =>
    say(`It is larger than the ${limit} that this gateway accepts.`, `Supera los ${limit} que admite esta pasarela.`),
};

/** In place of the general text of `invalid_invitation`, by its `reason`. */
export const invitationProblems = {
  no_code: say(
    'There is no invitation in this text. Paste the code, which begins with vi_, or its link.',
    'En este texto no hay ninguna invitación. Pega el código, que empieza por vi_, o su enlace.',
  ),
  damaged: say(
    'The code is incomplete or has been changed, or needs a newer Valija. Copy all of it again.',
    'El código está incompleto o alterado, o necesita un Valija más reciente. Vuelve a copiarlo entero.',
  ),
  own_code: say(
    'This is the company’s own code. Pass it on to the partner, or choose the company that it is meant for.',
    'Este código es de la propia empresa. Pásaselo a la otra parte, o elige la empresa a la que va dirigido.',
  ),
};

/** Keyed by the API's error codes. The first three are the client's own, for when the gateway gave no answer. */
export const problems = {
  network_error: say(
    'The gateway is not answering. Check your connection.',
    'La pasarela no responde. Comprueba tu conexión.',
  ),
  timed_out: say('The gateway took too long to answer.', 'La pasarela ha tardado demasiado en responder.'),
  unexpected_answer: say(
    'Something other than the gateway answered. It may be restarting.',
    'Ha respondido algo que no es la pasarela. Puede que se esté reiniciando.',
  ),
  malformed_request: say('The gateway could not read the request.', 'La pasarela no ha podido leer la petición.'),
  unauthorized: say('You are no longer signed in.', 'Tu sesión ha terminado.'),
  forbidden: say('Your role does not allow this.', 'Tu rol no permite hacer esto.'),
  tenant_suspended: say(
    'The operator has suspended this tenant. Nothing is sent or received until it is resumed. Nothing is deleted, but a waiting document fails if its time runs out.',
    'El operador ha suspendido este despacho. No se envía ni se recibe nada hasta que lo reactive. No se borra nada, pero un documento en espera falla si vence su plazo.',
  ),
  other_user: say(
    'Another user has signed in from another tab, so this one can no longer read or save anything.',
    'Otro usuario ha iniciado sesión en otra pestaña, así que esta ya no puede consultar ni guardar nada.',
  ),
  not_found: say('It does not exist, or you have no access to it.', 'No existe o no tienes acceso.'),
  receipt_unavailable: say(
    'There is no signed receipt for this document.',
    'Este documento no tiene acuse de recibo firmado.',
  ),
  request_timeout: say(
    'The request did not arrive in time. Try again.',
    'La petición no ha llegado a tiempo. Vuelve a intentarlo.',
  ),
  peer_exists: say(
    'This company already has a peer with that Device ID or address. Peers can share an e-mail address only if their tax IDs differ.',
    'Esta empresa ya tiene un contacto con ese ID de dispositivo o esa dirección. Solo pueden compartir correo los contactos con distinto NIF.',
  ),
  not_cancellable: say(
    'It cannot be cancelled, because it may have reached the peer. To undo an invoice, send a corrective one. To stop trying a queued document, give it up.',
    'No se puede cancelar porque quizá ya haya llegado. Para anular una factura, envía una rectificativa. Para dejar de intentar un documento en cola, desiste de él.',
  ),
  not_shareable: say(
    'Only a sent or filed document can have a link. Reload to see its state.',
    'Solo un documento enviado o archivado puede tener un enlace. Recarga para ver su estado.',
  ),
  not_changeable: say(
    'This document cannot be changed like that now. Reload to see its state.',
    'Este documento no admite ahora ese cambio. Recarga para ver su estado.',
  ),
  not_failed: say(
    'Only a failed document can be dismissed. Reload to see its state.',
    'Solo se puede descartar un documento fallido. Recarga para ver su estado.',
  ),
  not_queued: say(
    'Only a queued document can be given up. Reload to see its state.',
    'Solo se puede desistir de un documento en cola. Recarga para ver su estado.',
  ),
  not_recovered: say(
    'Only a recovered document needs a review. Reload to see its state.',
    'Solo hay que revisar los documentos recuperados. Recarga para ver su estado.',
  ),
  no_ledger: say(
    'Documents are compared only with peers that run Valija. Reload to see how this one is reached.',
    'Los documentos solo se comparan con contactos que usan Valija. Recarga para ver el canal de este.',
  ),
  not_retryable: say(
    'Only a failed or queued document can be retried.',
    'Solo se puede reintentar un documento fallido o en cola.',
  ),
  limit_reached: say(
    'That would go over one of the gateway’s limits. Ask its operator.',
    'Eso superaría uno de los límites de la pasarela. Consulta a su operador.',
  ),
  port_taken: say('That port is already in use.', 'Ese puerto ya está en uso.'),
  user_exists: say('There is already a user with that e-mail address.', 'Ya hay un usuario con ese correo.'),
  last_owner: say(
    'There must always be an owner who signs in with a password. Name another first.',
    'Siempre debe haber un propietario que entre con contraseña. Nombra antes a otro.',
  ),
  code_required: say(
    'Enter the code from your authenticator app.',
    'Introduce el código de tu aplicación de autenticación.',
  ),
  wrong_code: say(
    'That code is wrong, or has been used. Enter the next one, or a recovery code.',
    'El código no es correcto o ya se ha usado. Introduce el siguiente, o un código de recuperación.',
  ),
  two_step_required: say(
    'Two-step sign-in is required. Reload the page to set it up.',
    'Se exige la verificación en dos pasos. Recarga la página para configurarla.',
  ),
  two_step_changed: say(
    'Two-step sign-in has just been turned on or off elsewhere. Reload the page.',
    'La verificación en dos pasos se acaba de activar o desactivar en otro sitio. Recarga la página.',
  ),
  start_again: say(
    'This took too long, or was started elsewhere. Start again.',
    'Ha pasado demasiado tiempo, o se empezó en otro sitio. Empieza de nuevo.',
  ),
  managed_by_provider: say(
    'The sign-in provider decides this. Change it there, or change its group rules.',
    'Esto lo decide el proveedor de identidad. Cámbialo allí, o cambia sus reglas de grupos.',
  ),
  sign_in_refused: say('You have no access here. Ask an owner.', 'No tienes acceso. Consulta a un propietario.'),
  provider_failed: say(
    'The provider could not sign you in. Try again, or ask an owner to test it.',
    'El proveedor no ha podido iniciar tu sesión. Vuelve a intentarlo, o pide a un propietario que lo pruebe.',
  ),
  webhook_disabled: say(
    'This endpoint is disabled. Enable it first.',
    'Este destino está desactivado. Actívalo primero.',
  ),
  documents_waiting: say(
    'This company still has queued documents. Wait for them, or cancel them.',
    'Esta empresa aún tiene documentos en cola. Espera a que se entreguen o cancélalos.',
  ),
  certificate_exists: say('The company has this certificate already.', 'La empresa ya tiene este certificado.'),
  certificate_signs: say(
    'This certificate is the one that signs. Have the other sign first.',
    'Este certificado es el que firma. Haz primero que firme el otro.',
  ),
  invalid_certificate: say(
    'That file cannot be used as an AS2 certificate. Check the file and its password.',
    'Ese archivo no sirve como certificado AS2. Comprueba el archivo y su contraseña.',
  ),
  device_id_in_use: say(
    'A company with that Device ID is already active here.',
    'Ya hay aquí una empresa activa con ese ID de dispositivo.',
  ),
  unreadable_invoice: say(
    'This invoice is too large or too damaged to be shown whole. Download the original.',
    'Esta factura es demasiado grande o está demasiado dañada para mostrarla entera. Descarga el original.',
  ),
  content_erased: say(
    'The content was erased when its retention ended.',
    'El contenido se borró al cumplirse el plazo de conservación.',
  ),
  too_large: say('It is larger than this gateway accepts.', 'Supera el tamaño que admite esta pasarela.'),
  storage_quota: say(
    'There is no storage left. Shorten the retention, or ask the operator for more.',
    'No queda espacio. Acorta el plazo de conservación o pide más al operador.',
  ),
  unsupported_media_type: say('That type of file is not accepted here.', 'Aquí no se admite ese tipo de archivo.'),
  invalid_request: say('One of the values is not valid.', 'Alguno de los datos no es válido.'),
  invalid_device_id: say(
    'That Device ID cannot be used: it is mistyped, or it is this company’s own.',
    'Ese ID de dispositivo no sirve: está mal escrito o es el de la propia empresa.',
  ),
  invalid_address: say(
    'An address or network is not valid. An address looks like tcp://partner.example:22000.',
    'Alguna dirección o red no es válida. Una dirección tiene la forma tcp://cliente.example:22000.',
  ),
  invalid_cursor: say(
    'This page of the list no longer exists. Go back to the first.',
    'Esta página de la lista ya no existe. Vuelve a la primera.',
  ),
  invalid_webhook_url: say(
    'That URL cannot be used. It must be http or https, hold no password, and be public unless the operator allows its network.',
    'Esa URL no sirve. Debe ser http o https, no llevar contraseña y ser pública, salvo que el operador autorice su red.',
  ),
  has_warnings: say(
    'It was not sent, because it has warnings. Check them first.',
    'No se ha enviado porque tiene avisos. Revísalos primero.',
  ),
  empty_document: say('The file is empty.', 'El archivo está vacío.'),
  unknown_sender: say('The sending company was not found.', 'No se encuentra la empresa remitente.'),
  ambiguous_sender: say('Choose which company sends it.', 'Elige qué empresa lo envía.'),
  unknown_recipient: say(
    'The recipient is not a peer of this company. Add it first.',
    'El destinatario no es contacto de esta empresa. Añádelo primero.',
  ),
  ambiguous_recipient: say(
    'More than one peer could be the recipient. Choose one.',
    'Hay más de un destinatario posible. Elige uno.',
  ),
  idempotency_conflict: say(
    'This file was already sent, to another recipient.',
    'Este archivo ya se envió, a otro destinatario.',
  ),
  invalid_link: say(
    'This link has been used or replaced, or has expired. Ask for a new one.',
    'Este enlace ya se ha usado, se ha sustituido o ha caducado. Pide uno nuevo.',
  ),
  no_backup_schedule: say(
    'No running worker makes backups. Set VALIJA_BACKUP_DIR and restart it.',
    'Ningún proceso en marcha hace copias de seguridad. Define VALIJA_BACKUP_DIR y reinícialo.',
  ),
  not_remindable: say(
    'Nothing was sent: what is outstanding of this invoice has changed. Look at it again first.',
    'No se ha enviado nada: el importe pendiente de esta factura ha cambiado. Revísalo antes.',
  ),
  already_reminded: say(
    'This invoice has had its reminder for today. You can send another tomorrow.',
    'Esta factura ya tiene su recordatorio de hoy. Podrás enviar otro mañana.',
  ),
  not_payable: say(
    'This invoice takes no payment now: it is settled, is a copy, or gives no amount. Reload the page to see which.',
    'Esta factura no admite ahora ningún pago: está saldada, es una copia o no indica importe. Recarga la página para verlo.',
  ),
  not_bookable: say(
    'Only a received document that has been read, and is no status message, can be booked. Reload the page.',
    'Solo se contabiliza un documento recibido y ya leído que no sea un aviso de estado. Recarga la página.',
  ),
  already_booked: say(
    'It has been booked under another reference. Reload the page, and check that it was not entered twice.',
    'Ya está contabilizado con otra referencia. Recarga la página y comprueba que no se ha registrado dos veces.',
  ),
  is_test: say(
    'That cannot be done with a test partner or its documents. Use a real peer.',
    'Eso no se puede hacer con un contacto de prueba ni con sus documentos. Usa un contacto real.',
  ),
  has_payments: say(
    'This copy has the invoice’s payments, and another copy would ask to be paid again. Mark that one as paid first, or take the payments back.',
    'Esta copia tiene los pagos de la factura, y otra copia volvería a quedar pendiente de pago. Marca antes esa como pagada, o anula los pagos.',
  ),
  quarter_closed: say(
    'That quarter is closed. Reopen it first, under VAT books.',
    'Ese trimestre está cerrado. Reábrelo antes en Libros de IVA.',
  ),
  book_changed: say(
    'An invoice of this book has changed meanwhile. Look at the new figures, and try again.',
    'Una factura de este libro ha cambiado entretanto. Revisa las nuevas cifras y vuelve a intentarlo.',
  ),
  still_counting: say(
    'This company’s invoices are still being counted. Try again in a minute.',
    'Aún se están contando las facturas de esta empresa. Vuelve a intentarlo en un minuto.',
  ),
  no_address: say(
    'This gateway knows no address at which a partner can reach it. Type one, or let the partner invite you.',
    'Esta pasarela no conoce ninguna dirección en la que se la pueda encontrar. Escribe una, o pide a la otra parte que te invite.',
  ),
  invalid_invitation: say(
    'That is not the code of this invitation. Copy all of it again, or get a new one.',
    'Ese no es el código de la invitación. Vuelve a copiarlo entero, o consigue uno nuevo.',
  ),
  invitation_unknown: say(
    'The inviter does not know this code. Ask for a new one.',
    'Quien invita no reconoce este código. Pide uno nuevo.',
  ),
  invitation_used: say(
    'This code has been used. Ask for a new one, and tell the inviter if it was not you who used it.',
    'Este código ya se ha usado. Pide uno nuevo y, si no lo has usado tú, avisa a quien te invitó.',
  ),
  invitation_revoked: say(
    'The inviter has revoked this code. Ask for a new one.',
    'Quien invita ha revocado este código. Pide uno nuevo.',
  ),
  invitation_expired: say('This code has expired. Ask for a new one.', 'Este código ha caducado. Pide uno nuevo.'),
  invitation_for_other: say(
    'This code is for a company with another tax ID. Choose the right company, or correct this one’s tax ID.',
    'Este código es para una empresa con otro NIF. Elige la empresa correcta, o corrige el NIF de esta.',
  ),
  invalid_identity: say(
    'The file could not be opened. Check the file and its passphrase.',
    'No se ha podido abrir el archivo. Comprueba el archivo y su frase de paso.',
  ),
  ambiguous_user: say(
    'You have an account in more than one tenant. Say which.',
    'Tienes cuenta en más de un despacho. Indica en cuál.',
  ),
  rate_limited: say(
    'Too many attempts. Wait a little and try again.',
    'Demasiados intentos. Espera un poco y vuelve a probar.',
  ),
  backlog_full: say(
    'Too many documents are queued. Wait, or cancel some.',
    'Hay demasiados documentos en cola. Espera o cancela alguno.',
  ),
  headers_too_large: say(
    'The request is too long. Clear this site’s cookies.',
    'La petición es demasiado larga. Borra las cookies de este sitio.',
  ),
  internal_error: say(
    'The gateway has a fault. Tell its operator.',
    'La pasarela ha tenido un fallo. Avisa a su operador.',
  ),
  unavailable: say(
    'The database is unavailable. Try again shortly.',
    'La base de datos no está disponible. Vuelve a intentarlo en un momento.',
  ),
  storage_full: say(
    'The gateway’s disk is full, and nothing was stored. Tell its operator.',
    'El disco de la pasarela está lleno y no se ha guardado nada. Avisa a su operador.',
  ),
  not_a_received_invoice: say(
    'Only the recipient of an invoice can set its status.',
    'Solo quien recibe una factura puede cambiar su estado.',
  ),
  invalid_reply: say(
    'A reply must go to the peer of the document that it answers.',
    'Una respuesta debe ir al contacto del documento al que responde.',
  ),
  invalid_zip: say('The ZIP cannot be unpacked.', 'No se puede descomprimir el ZIP.'),
  unknown_company: say(
    'No company here has its tax IDs. Choose the company, or add it under Companies and try again.',
    'Ninguna empresa tiene sus NIF. Elige la empresa, o añádela en Empresas y reinténtalo.',
  ),
  ambiguous_company: say(
    'Several companies have one of its tax IDs. Choose the company.',
    'Varias empresas tienen uno de sus NIF. Elige la empresa.',
  ),
  wrong_company: say('Its tax IDs are those of another company.', 'Sus NIF son los de otra empresa.'),
  invalid_spreadsheet: say(
    'The file could not be read. Save it as CSV, with a row that names its columns.',
    'No se ha podido leer el archivo. Guárdalo como CSV, con una fila que dé nombre a las columnas.',
  ),
};
