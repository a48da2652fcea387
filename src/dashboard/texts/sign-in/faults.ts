import { say } from '../say.js';

/** Each `reason` of `sign_in_refused`: for the person who is refused, and for an owner who tests that person. */
export const refusals = {
  no_group: {
    person: say(
      'None of your groups gives access to Valija. Ask an owner for access. If you used the wrong account, sign out at the provider and try again.',
      'Ninguno de tus grupos da acceso a Valija. Pide acceso a un propietario. Si has usado otra cuenta por error, cierra la sesión en el proveedor y vuelve a probar.',
    ),
    owner: say(
      'No rule names any of their groups. Make a rule for one.',
      'Ninguna regla nombra sus grupos. Crea una regla para alguno.',
    ),
  },
  no_email: {
    person: say(
      'The provider has no e-mail address for you. Ask whoever runs it to add one.',
      'El proveedor no tiene tu correo electrónico. Pide a quien lo administra que lo añada.',
    ),
    owner: say(
      'The provider gives no e-mail address for them. Add one there, and have it sent to Valija.',
      'El proveedor no da su correo electrónico. Añádelo allí y haz que se envíe a Valija.',
    ),
  },
  email_taken: {
    person: say(
      'A user with your e-mail address exists already. If that is you, sign in with your Valija password, and press Connect under Settings › Account. Otherwise ask an owner to remove that user.',
      'Ya hay un usuario con tu correo. Si eres tú, entra con tu contraseña de Valija y pulsa Conectar en Ajustes › Cuenta. Si no, pide a un propietario que elimine ese usuario.',
    ),
    owner: say(
      'A user with that address exists already. They sign in with their password, and press Connect under Settings › Account. If it is someone else, remove that user.',
      'Ya hay un usuario con ese correo. Debe entrar con su contraseña y pulsar Conectar en Ajustes › Cuenta. Si es otra persona, elimina ese usuario.',
    ),
  },
  not_recent: {
    person: say(
      'You signed in over 30 minutes ago. Sign out, sign in again, and then press Connect.',
      'Iniciaste sesión hace más de 30 minutos. Cierra la sesión, vuelve a entrar y pulsa Conectar.',
    ),
    owner: say('They must sign in again before they connect.', 'Debe volver a iniciar sesión antes de conectar.'),
  },
  connected_elsewhere: {
    person: say(
      'That account at the provider is connected to another user. Use your own, or ask an owner to remove that user first.',
      'Esa cuenta del proveedor está conectada a otro usuario. Usa la tuya, o pide a un propietario que elimine antes ese usuario.',
    ),
    owner: say(
      'They are connected to another user. Remove that user first.',
      'Está conectada a otro usuario. Elimina antes ese usuario.',
    ),
  },
};

const askOwner = say(
  'Ask an owner to test it under Settings › Sign-in.',
  'Pide a un propietario que lo pruebe en Ajustes › Inicio de sesión.',
);

interface Fault {
  cause: string;
  /** What an owner does about it. */
  remedy: string;
  /** What someone who was signing in does. */
  advice: string;
}

const fault = (cause: string, remedy: string, advice = askOwner): Fault => ({ cause, remedy, advice });

/** Why a provider could not say who someone is. */
export const providerFaults = {
  guard: fault(
    say('The gateway may not call the provider’s address', 'La pasarela no puede llamar a la dirección del proveedor'),
    say(
      'Check the address. If it is on a private network, ask the operator to add that network to VALIJA_WEBHOOK_ALLOW.',
      'Revisa la dirección. Si está en una red privada, pide al operador que añada esa red a VALIJA_WEBHOOK_ALLOW.',
    ),
  ),
  unreachable: fault(
    say('The provider is not answering', 'El proveedor no responde'),
    say(
      'Check its address and port, that it is running, and that no firewall keeps the gateway out.',
      'Comprueba su dirección y su puerto, que esté en marcha y que ningún cortafuegos bloquee a la pasarela.',
    ),
    say(
      'Try again in a few minutes. If it lasts, tell an owner.',
      'Vuelve a probar en unos minutos. Si sigue igual, avisa a un propietario.',
    ),
  ),
  proxy: fault(
    say('The gateway’s proxy did not let the call through', 'El proxy de la pasarela no ha dejado pasar la llamada'),
    say(
      'Ask the operator to check the proxy, and to allow the provider’s server and port in it or list it in VALIJA_NO_PROXY.',
      'Pide al operador que revise el proxy y que permita en él el servidor y el puerto del proveedor, o lo añada a VALIJA_NO_PROXY.',
    ),
  ),
  tls: fault(
    say('There is no secure connection to the provider', 'No hay conexión segura con el proveedor'),
    say(
      'It must offer TLS, with a valid certificate for its name. Give a directory’s private authority in the details; for an OpenID provider’s, ask the operator.',
      'Debe ofrecer TLS con un certificado válido para su nombre. La autoridad privada de un directorio se indica en sus datos; la de un proveedor OpenID, pídesela al operador.',
    ),
  ),
  wrong_issuer: fault(
    say('No OpenID provider answers as that issuer', 'Ningún proveedor OpenID responde como ese emisor'),
    say(
      'Copy the issuer exactly as the provider gives it, with its directory ID or realm.',
      'Copia el emisor tal como lo da el proveedor, con su ID de directorio o su realm.',
    ),
  ),
  any_organisation: fault(
    say('The issuer serves every organisation', 'El emisor sirve a cualquier organización'),
    say(
      'Put your own directory ID in place of “common” or “organizations”.',
      'Pon el ID de tu directorio en lugar de «common» u «organizations».',
    ),
  ),
  wrong_client: fault(
    say(
      'The provider refuses Valija’s client ID or secret',
      'El proveedor rechaza el ID de cliente o el secreto de Valija',
    ),
    say(
      'Check the client ID. The secret may have expired: make a new one there, and enter its value here.',
      'Revisa el ID de cliente. El secreto puede haber caducado: crea otro allí e introduce aquí su valor.',
    ),
  ),
  declined: fault(
    say(
      'The sign-in was cancelled or refused at the provider',
      'El inicio de sesión se canceló o se rechazó en el proveedor',
    ),
    say(
      'Test again. If it is refused again, check that the person is assigned to the application there, and the further scopes here.',
      'Repite la prueba. Si vuelve a rechazarse, comprueba que la persona esté asignada allí a la aplicación, y revisa aquí los ámbitos adicionales.',
    ),
    say(
      'Try again. If you did not cancel it, ask whoever runs the provider to let you use Valija.',
      'Vuelve a probar. Si no lo cancelaste tú, pide a quien administra el proveedor que te permita usar Valija.',
    ),
  ),
  wrong_service_account: fault(
    say('The directory refuses Valija’s service account', 'El directorio rechaza la cuenta de servicio de Valija'),
    say(
      'Check the account’s whole name and its password, and that it is neither locked nor expired.',
      'Revisa el nombre completo de la cuenta y su contraseña, y que no esté bloqueada ni caducada.',
    ),
  ),
  wrong_base: fault(
    say('The directory has nothing at the search base', 'El directorio no tiene nada en la base de búsqueda'),
    say(
      'Check the search base, and that the service account may read it.',
      'Revisa la base de búsqueda, y que la cuenta de servicio pueda leerla.',
    ),
  ),
  no_stable_id: fault(
    say(
      'The provider gives no lasting ID for the person',
      'El proveedor no da un identificador permanente de la persona',
    ),
    say(
      'In a directory, let the service account read entryUUID or objectGUID. An OpenID provider must send “sub”.',
      'En un directorio, permite a la cuenta de servicio leer entryUUID u objectGUID. Un proveedor OpenID debe enviar «sub».',
    ),
  ),
  ambiguous_name: fault(
    say('Several people in the directory have that name', 'Varias personas del directorio tienen ese nombre'),
    say(
      'Choose a sign-in attribute that is unique, or a narrower search base.',
      'Elige un atributo de inicio de sesión que sea único, o una base de búsqueda más concreta.',
    ),
    say('Try your e-mail address, or tell an owner.', 'Prueba con tu correo electrónico, o avisa a un propietario.'),
  ),
  too_many_groups: fault(
    say('The account is in too many groups', 'La cuenta está en demasiados grupos'),
    say(
      'Have the provider send only the groups that are assigned to the application, or take the person out of some.',
      'Haz que el proveedor envíe solo los grupos asignados a la aplicación, o saca a la persona de algunos.',
    ),
    say(
      'Ask whoever runs the provider to send Valija only the groups that it needs.',
      'Pide a quien administra el proveedor que envíe a Valija solo los grupos necesarios.',
    ),
  ),
  unexpected: fault(
    say('The provider’s answer could not be used', 'No se ha podido usar la respuesta del proveedor'),
    say(
      'Test again. If it lasts, show the gateway’s message to whoever runs the provider.',
      'Repite la prueba. Si sigue igual, enseña el mensaje de la pasarela a quien administra el proveedor.',
    ),
    say(
      'Try again. If it lasts, ask an owner to test it.',
      'Vuelve a probar. Si sigue igual, pide a un propietario que lo pruebe.',
    ),
  ),
};

/** By a field's whole name and the rule that it breaks. */
export const providerFieldAdvice = {
  'oidc.issuer malformed': say(
    'An issuer looks like https://login.example.com/realms/firm, with nothing after a “?”.',
    'Un emisor tiene la forma https://login.example.com/realms/despacho, sin nada tras un «?».',
  ),
  'oidc.issuer not_allowed': say('It must start with https://.', 'Debe empezar por https://.'),
  'oidc.groupsClaim not_allowed': say(
    'People can choose that claim themselves. For one person, make a rule for the group email:ADDRESS.',
    'Ese dato lo puede elegir cada persona. Para una sola, crea una regla para el grupo email:DIRECCIÓN.',
  ),
  'ldap.url malformed': say(
    'A server looks like ldaps://dc.example.com, with no path.',
    'Un servidor tiene la forma ldaps://dc.example.com, sin ruta.',
  ),
  'ldap.startTls not_allowed': say(
    'Tick it, or use ldaps://. Passwords may not cross a network unencrypted.',
    'Márcalo, o usa ldaps://. Las contraseñas no pueden viajar sin cifrar.',
  ),
  'ldap.certificate malformed': say(
    'Paste it as text, from “-----BEGIN CERTIFICATE-----” to its end line.',
    'Pégalo como texto, desde «-----BEGIN CERTIFICATE-----» hasta su línea final.',
  ),
};

/** The same for a member of a group rule. */
export const ruleFieldAdvice = {
  'group malformed': say(
    'Give the group’s whole name, such as cn=accounts,ou=groups,dc=example,dc=com.',
    'Indica el nombre completo del grupo, como cn=contabilidad,ou=grupos,dc=example,dc=com.',
  ),
  'companyIds unknown': say(
    'One of its companies no longer exists. Take that company off the rule.',
    'Una de sus empresas ya no existe. Quítala de la regla.',
  ),
  'companyIds too_many': say(
    'It has too many companies. Put some in a second rule for the same group and role.',
    'Tiene demasiadas empresas. Pon algunas en otra regla con el mismo grupo y rol.',
  ),
};
