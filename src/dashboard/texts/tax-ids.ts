import { say } from './say.js';

export const taxIds = {
  invalid: say(
    'This tax ID is not valid. Check it for a typo or, if it is foreign, start it with its country’s code.',
    'Este NIF no es válido. Revisa si hay una errata o, si es extranjero, ponle delante el código de su país.',
  ),
  companyHasIt: (name: string) =>
    say(`The company “${name}” has this tax ID too.`, `La empresa «${name}» también tiene este NIF.`),
  peerHasIt: (name: string) =>
    say(
      `The peer “${name}” has this tax ID too, so for its invoices you must choose the recipient.`,
      `El contacto «${name}» también tiene este NIF, así que tendrás que elegir el destinatario de sus facturas.`,
    ),
};
