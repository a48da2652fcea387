import type { Schemas } from '../../client/index.js';
import { say } from './say.js';

export type FieldRule = NonNullable<Schemas['Problem']['rule']>;

export const fieldFaults = {
  unticked: say('Tick it to go on.', 'Marca la casilla para continuar.'),
  check: (label: string) => say(`Check “${label}”.`, `Revisa «${label}».`),
  checkEntry: (value: string, label: string) =>
    say(`Check “${value}” in “${label}”.`, `Revisa «${value}» en «${label}».`),
};

/** What to do about each rule that a value can break. `limit` comes formatted. */
export const ruleAdvice: Record<FieldRule, (limit: string) => string> = {
  required: () => say('It cannot be left empty.', 'No se puede dejar en blanco.'),
  unknown: () =>
    say('The gateway does not know it. Reload the page.', 'La pasarela no lo reconoce. Recarga la página.'),
  malformed: () => say('It is not written as expected.', 'No tiene el formato esperado.'),
  unprintable: () =>
    say(
      'It has an invisible character. Type it again without pasting.',
      'Contiene un carácter invisible. Vuelve a escribirlo sin pegarlo.',
    ),
  not_allowed: () => say('That is not allowed here. Remove or change it.', 'Aquí no se admite. Quítalo o cámbialo.'),
  future: () => say('Choose today or an earlier day.', 'Elige hoy o un día anterior.'),
  past: () => say('It must be in the future.', 'Debe ser una fecha futura.'),
  too_small: (limit) => say(`The minimum is ${limit}.`, `El mínimo es ${limit}.`),
  too_large: (limit) => say(`The maximum is ${limit}.`, `El máximo es ${limit}.`),
  too_short: (limit) => say(`Use at least ${limit} characters.`, `Usa al menos ${limit} caracteres.`),
  too_long: (limit) => say(`Use at most ${limit} characters.`, `Usa como máximo ${limit} caracteres.`),
  too_few: (limit) => say(`Give at least ${limit}.`, `Indica al menos ${limit}.`),
  too_many: (limit) => say(`Give at most ${limit}.`, `Indica como máximo ${limit}.`),
};

/** In place of the general advice for `malformed`: the right form, by the field's name or else its input's type. */
export const formatAdvice = {
  addresses: say(
    'An address looks like tcp://partner.example:22000.',
    'Una dirección tiene la forma tcp://cliente.example:22000.',
  ),
  allowedNetworks: say('A network looks like 203.0.113.0/24.', 'Una red tiene la forma 203.0.113.0/24.'),
  sharedKey: say(
    'It must be 32 bytes in base64, as “openssl rand -base64 32” prints them.',
    'Debe tener 32 bytes en base64, como los que genera «openssl rand -base64 32».',
  ),
  contentTypes: say('A type looks like application/xml.', 'Un tipo tiene la forma application/xml.'),
  headers: say(
    'A header’s name has letters, digits and dashes, and its value has no accents.',
    'El nombre de una cabecera lleva letras, cifras y guiones, y su valor no lleva acentos ni eñes.',
  ),
  email: say('An e-mail address looks like ana@firm.example.', 'Un correo tiene la forma ana@despacho.example.'),
  mailAliases: say('An alias looks like bodegas@firm.example.', 'Un alias tiene la forma bodegas@despacho.example.'),
  url: say('A URL looks like https://erp.example/valija.', 'Una URL tiene la forma https://erp.example/valija.'),
  date: say('Give a whole date, with its day, month and year.', 'Indica la fecha completa, con día, mes y año.'),
  number: say('Give a number.', 'Indica un número.'),
  wholeNumber: say('Give a whole number.', 'Indica un número entero.'),
};
