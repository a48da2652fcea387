// Headers are matched ignoring case, accents, spaces and punctuation, so "NIF" also covers "N.I.F.".
import type { ColumnRule } from './header.js';

/** Of two columns of names, the one with such a heading is the likelier to have the name that invoices bear. */
export const LEGAL_NAME = [
  'Razón social',
  'Nombre o razón social',
  'Nombre / razón social',
  'Razón social / nombre',
  'Apellidos y nombre o razón social',
  'Nombre fiscal',
  'Denominación',
  'Denominación social',
  'Legal name',
  'Business name',
  'Registered name',
];

/** "Nombre comercial" is left out: a file that has it beside the legal name would have two name columns. */
const NAME = [
  'Nombre',
  'Name',
  ...LEGAL_NAME,
  'Nombre y apellidos',
  'Nombre del cliente',
  'Nombre cliente',
  'Customer name',
  'Client name',
];

const TAX_ID = [
  'NIF',
  'Tax ID',
  'CIF',
  'DNI',
  'NIF/CIF',
  'CIF/NIF',
  'DNI/CIF',
  'CIF/DNI',
  'NIF/DNI',
  'DNI/NIF',
  'NIF/NIE',
  'NIF o CIF',
  'NIF-IVA',
  'Número de IVA',
  'Nº IVA',
  'Identificación fiscal',
  'Número de identificación fiscal',
  'Identificador fiscal',
  'ID fiscal',
  'VAT',
  'VAT number',
  'VAT no.',
  'VAT ID',
  'VAT registration number',
  'Tax number',
  'Tax identification number',
  'TIN',
];

const COMPANY = ['Empresa', 'Company', 'Sociedad', 'Compañía'];
const COMPANY_NAME = ['Nombre de la empresa', 'Nombre de empresa', 'Nombre empresa', 'Company name'];
const CUSTOMER = ['Cliente', 'Customer', 'Client'];

const EMAIL: ColumnRule = {
  headers: [
    'Correo electrónico',
    'E-mail',
    'Correo',
    'Correo-e',
    'Mail',
    'Dirección de correo',
    'Dirección de correo electrónico',
    'Correo de facturación',
    'E-mail de facturación',
    'E-mail address',
    'Billing e-mail',
  ],
  incidental: true,
};

export const COMPANY_COLUMNS: Record<'name' | 'taxId' | 'valijaId' | 'email', ColumnRule> = {
  name: { headers: [...NAME, ...COMPANY, ...COMPANY_NAME, ...CUSTOMER], required: true },
  taxId: { headers: TAX_ID },
  /** An export has it, so that a row still means its company when both its name and its tax id are changed. */
  valijaId: { headers: ['ID de Valija', 'Valija ID'] },
  email: EMAIL,
};

type PeerColumn = 'deviceId' | 'name' | 'taxId' | 'addresses' | 'company' | 'email' | 'language' | 'as2Id';

export const PEER_COLUMNS: Record<PeerColumn, ColumnRule> = {
  deviceId: {
    headers: [
      'ID de dispositivo',
      'Device ID',
      'ID del dispositivo',
      'ID dispositivo',
      'Identificador de dispositivo',
      'Identificador del dispositivo',
      'Dispositivo',
      'Device',
    ],
    required: true,
    orElse: ['email', 'as2Id'],
  },
  name: {
    headers: [
      ...NAME,
      ...CUSTOMER,
      'Proveedor',
      'Nombre del proveedor',
      'Supplier',
      'Supplier name',
      'Peer',
      'Peer name',
    ],
  },
  taxId: { headers: TAX_ID },
  addresses: {
    headers: [
      'Direcciones',
      'Addresses',
      'Dirección',
      'Address',
      'Dirección de red',
      'Direcciones de red',
      'Network address',
      'Network addresses',
    ],
  },
  /** The company that trusts the peer. */
  company: {
    headers: [
      ...COMPANY,
      ...COMPANY_NAME,
      'Mi empresa',
      'Empresa propia',
      'ID de empresa',
      'Our company',
      'Company ID',
    ],
  },
  email: EMAIL,
  language: { headers: ['Idioma', 'Language', 'Lengua'], incidental: true },
  as2Id: { headers: ['ID de AS2', 'AS2 ID'], incidental: true },
};
