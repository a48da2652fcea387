import type { Address, Party } from '../model/parts.js';
import { joined, present } from '../model/text.js';
import type { Element } from '../xml/element.js';
import { addressOf } from './parts.js';
import { isTaxId, taxIdAmong } from './tax-ids.js';

export function ublPartyOf(party: Element): Party {
  return {
    name: party.text('PartyLegalEntity', 'RegistrationName') ?? party.text('PartyName', 'Name') ?? otherNameOf(party),
    taxId: taxIdOf(party),
    address:
      ublAddressOf(party.at('PostalAddress')) ?? ublAddressOf(party.at('PartyLegalEntity', 'RegistrationAddress')),
    email: party.text('Contact', 'ElectronicMail'),
    phone: party.text('Contact', 'Telephone'),
  };
}

export function ublAddressOf(address: Element): Address | null {
  if (!address.exists) return null;

  const street = joined([address.text('StreetName'), address.text('BuildingNumber')]);

  return addressOf({
    lines: [
      ...present([street, address.text('AdditionalStreetName'), address.text('Postbox')]),
      ...address.texts('AddressLine', 'Line'),
    ],
    postalCode: address.text('PostalZone'),
    city: address.text('CityName'),
    region: address.text('CountrySubentity'),
    country: address.text('Country', 'IdentificationCode'),
  });
}

/** Outside EN 16931 a party may be only a person, or be named only in its tax registration. */
function otherNameOf(party: Element): string | null {
  const names = ['FirstName', 'MiddleName', 'FamilyName'].map((part) => party.text('Person', part));

  return party.text('PartyTaxScheme', 'RegistrationName') ?? joined(names);
}

function taxIdOf(party: Element): string | null {
  const schemes = party.all('PartyTaxScheme').filter((scheme) => isTaxId(scheme.text('CompanyID')));
  const scheme = schemes.find((each) => each.text('TaxScheme', 'ID')?.toUpperCase() === 'VAT') ?? schemes[0];

  return (
    scheme?.text('CompanyID') ??
    taxIdAmong([
      ...party.all('EndpointID'),
      ...party.all('PartyIdentification', 'ID'),
      ...party.all('PartyLegalEntity', 'CompanyID'),
    ])
  );
}
