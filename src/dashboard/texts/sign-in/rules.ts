import { counting, say } from '../say.js';

export const groupRules = {
  title: say('Group rules', 'Reglas de grupos'),
  help: say(
    'Only someone in one of these groups can sign in. Someone in several gets the highest role, for the companies of the rules with that role.',
    'Solo puede entrar quien esté en alguno de estos grupos. Quien esté en varios recibe el rol más alto, para las empresas de las reglas con ese rol.',
  ),
  empty: say('No rules yet', 'Todavía no hay reglas'),
  emptyHelp: say(
    'A test shows a person’s groups, and makes a rule of any of them.',
    'Una prueba muestra los grupos de una persona y permite crear una regla con cualquiera de ellos.',
  ),
  search: say('Search by group or company', 'Buscar por grupo o empresa'),
  group: say('Group', 'Grupo'),
  groupHints: {
    oidc: say(
      'Exactly as a test shows it. For one person, email:ADDRESS, if the provider has verified that address.',
      'Tal como lo muestra una prueba. Para una sola persona, email:DIRECCIÓN, si el proveedor ha verificado ese correo.',
    ),
    ldap: say(
      'Its whole name, such as cn=accounts,ou=groups,dc=example,dc=com.',
      'Su nombre completo, como cn=contabilidad,ou=grupos,dc=example,dc=com.',
    ),
  },
  add: say('Add rule', 'Añadir regla'),
  edit: say('Edit rule', 'Editar regla'),
  appliesAtOnce: say(
    'It applies at once, also to those who are signed in.',
    'Se aplica de inmediato, también a quien tenga la sesión abierta.',
  ),
  saved: say('Rule saved', 'Regla guardada'),
  remove: say('Remove rule', 'Eliminar regla'),
  removeTitle: (group: string) => say(`Remove the rule for ${group}?`, `¿Eliminar la regla de ${group}?`),
  removeHelp: say(
    'Its people lose what it gives them at once. Whoever matches no other rule is signed out.',
    'Sus miembros pierden de inmediato lo que les da. A quien no cumpla otra regla se le cierra la sesión.',
  ),
  removed: say('Rule removed', 'Regla eliminada'),
  mayBeYours: say(
    'You sign in with the provider yourself. If this rule is what makes you an owner, you can lose that role or be signed out.',
    'Tú también entras con el proveedor. Si esta es la regla que te hace propietario, puedes perder ese rol o el acceso.',
  ),
  check: (group: string) => say(`Check the rule for “${group}”.`, `Revisa la regla de «${group}».`),
  full: (most: string) =>
    say(`There may be ${most} rules. Remove one first.`, `Puede haber ${most} reglas. Elimina antes alguna.`),
};

export const providerTest = {
  title: say('Test the provider', 'Probar el proveedor'),
  run: say('Test', 'Probar'),
  help: {
    oidc: say(
      'You sign in at the provider, come back here, and see what that person would get. It signs nobody in to Valija.',
      'Inicias sesión en el proveedor, vuelves aquí y ves qué recibiría esa persona. No se abre ninguna sesión en Valija.',
    ),
    ldap: say(
      'It tries the connection, and then a person if you wish. It signs nobody in to Valija.',
      'Comprueba la conexión y después, si quieres, una persona. No se abre ninguna sesión en Valija.',
    ),
  },
  connected: say(
    'The directory answers, and the service account can read the search base.',
    'El directorio responde y la cuenta de servicio puede leer la base de búsqueda.',
  ),
  tryPerson: say('Test this person', 'Probar con esta persona'),
  outdated: say(
    'The details or the rules have changed since this test. Test again to see what they give.',
    'Los datos o las reglas han cambiado desde esta prueba. Repítela para ver el resultado.',
  ),
  admitted: say('This person would be let in', 'Esta persona podría entrar'),
  refused: say('This person would be refused', 'Esta persona no podría entrar'),
  unverified: say('not verified', 'sin verificar'),
  noRecheck: say('The provider gave no refresh token', 'El proveedor no ha dado un token de actualización'),
  noRecheckHelp: say(
    'Its users must sign in again every hour, and get no worklist by mail in between. Allow refresh tokens (offline_access) for the application there.',
    'Sus usuarios tendrán que iniciar sesión cada hora y, entre tanto, no recibirán las tareas por correo. Permite allí los tokens de actualización (offline_access) para la aplicación.',
  ),
  groups: counting(['# group', '# groups'], ['# grupo', '# grupos']),
  noGroups: {
    oidc: say(
      'The provider sent no groups. Check the groups claim, and that the provider is set to send it.',
      'El proveedor no ha enviado grupos. Revisa el campo de grupos, y que el proveedor esté configurado para enviarlo.',
    ),
    ldap: say(
      'The directory has no groups for this person. Check that the groups are below the search base.',
      'El directorio no tiene grupos de esta persona. Comprueba que los grupos estén por debajo de la base de búsqueda.',
    ),
  },
  searchGroups: say('Search the groups', 'Buscar en los grupos'),
  hasRule: say('Has a rule', 'Tiene regla'),
  makeRule: say('Make a rule', 'Crear regla'),
  makeRuleFor: (group: string) => say(`Make a rule: ${group}`, `Crear regla: ${group}`),
};
