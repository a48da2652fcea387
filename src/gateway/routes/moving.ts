import { Type } from 'typebox';
import type { AuditRecord } from '../../accounts/audit-record.js';
import { HostedCompanies } from '../../accounts/hosted-companies.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import { IDENTITY_FORMAT, openIdentityFile, type IdentityFile } from '../../lifecycle/identity-file.js';
import { importCompany, type ArrivingCompany, type MovedItem } from '../../lifecycle/move-in.js';
import { exportCompany } from '../../lifecycle/move-out.js';
import { KEYS_PER_COMPANY } from '../../peers/as2/identities.js';
import type { Company } from '../../store/generated/client.js';
import type { App, GatewayContext } from '../context.js';
import { AnyObject, Email, Fields, IdParams, Name, NewPassword, Nullable, OneOf, TaxId } from '../schemas.js';
import { jsonChecker } from '../validation.js';
import { As2Id } from './as2/schemas.js';
import { CompanySchema, ContentTypes, showCompany } from './companies.js';
import { CHANNEL_FIELDS, PEER_FIELDS } from './peer-schemas.js';
import { BookSettingsBody } from './books/schemas.js';
import { QUARTER } from './register/schemas.js';

const tags = ['Companies'];
const Pem = Type.String({ maxLength: 16 * 1024 });
const upTo = (maximum: number): Type.TInteger => Type.Integer({ minimum: 1, maximum });

const IdentityFileSchema = Fields({
  format: OneOf([IDENTITY_FORMAT]),
  deviceId: Name,
  scrypt: Fields({ N: upTo(2 ** 17), r: upTo(8), p: upTo(8), salt: Name }),
  sealed: Type.String(),
  staysBehind: Type.Optional({ ...AnyObject, description: 'An import ignores it.' }),
});

const ExportSchema = Fields({
  ...IdentityFileSchema.properties,
  staysBehind: Type.Optional({
    ...Fields({
      mailAliases: Type.Integer(),
      mailboxes: Type.Integer(),
      mailServers: Type.Integer(),
      guestLinks: Type.Integer({ description: 'Those that had neither expired nor been revoked.' }),
      invitations: Type.Integer({ description: 'Its open ones, and accepted ones whose inviters had not answered.' }),
      waitingAttachments: Type.Integer({
        description: "Mailed files that waited for approval. They go to the firm's tray.",
      }),
    }),
    description: 'What the company had here that is not in the file. Left out if all are 0.',
  }),
});

const ImportBody = Fields({
  file: Type.Optional(IdentityFileSchema),
  passphrase: Type.Optional(Type.String({ maxLength: LIMITS.passwordLength.most })),
  certificate: Type.Optional(Pem),
  privateKey: Type.Optional(Pem),
  name: Type.Optional(Name),
  taxId: Type.Optional(Nullable(TaxId)),
});

const checkFirstLine = jsonChecker(
  Fields({
    company: Fields({
      name: Name,
      taxId: Nullable(TaxId),
      email: Type.Optional(Email),
      contentTypes: Type.Optional(ContentTypes),
      certificate: Pem,
      privateKey: Pem,
    }),
  }),
);

const checkLaterLine = jsonChecker({
  ...Fields({
    peer: Type.Optional(
      Fields({
        ...CHANNEL_FIELDS,
        ...PEER_FIELDS,
        taxIdClaimed: Type.Optional(Type.Boolean()),
        declaredTaxId: Type.Optional(Nullable(TaxId)),
        declaredAddresses: PEER_FIELDS.addresses,
        introducedBy: Type.Optional(Nullable(Name)),
      }),
    ),
    ignored: Type.Optional(Fields({ deviceId: Name })),
    reception: Type.Optional(Fields({ year: QUARTER.year, number: upTo(1e9) })),
    bookSettings: Type.Optional(BookSettingsBody),
    received: Type.Optional(
      Fields({
        senderDeviceId: Type.String({ maxLength: 255 }),
        senderDocumentId: Type.String({ maxLength: 255 }),
        sha256: Type.String({ maxLength: 64 }),
        size: Type.Integer({ minimum: 0, maximum: 2 ** 31 - 1 }),
        storedAt: Type.String({ format: 'date-time' }),
        keyTag: Type.Optional(Nullable(Type.String({ pattern: '^[0-9a-f]{32}$' }))),
      }),
    ),
    seller: Type.Optional(
      Fields({
        key: Type.String({ maxLength: 200 }),
        name: Nullable(Type.String({ maxLength: 2000 })),
        accounts: Type.Array(Type.String({ maxLength: 200 }), { maxItems: LIMITS.movedAccounts }),
      }),
    ),
    as2: Type.Optional(
      Fields({
        id: As2Id,
        keys: Type.Array(Fields({ file: Type.String(), signs: Type.Boolean() }), { maxItems: KEYS_PER_COMPANY }),
      }),
    ),
    mailSender: Type.Optional(Fields({ address: Email, decision: OneOf(['approved', 'blocked']) })),
    sent: Type.Optional(
      Fields({
        key: Type.String(),
        documentId: Type.String({ maxLength: 64 }),
      }),
    ),
  }),
  minProperties: 1,
  maxProperties: 1,
});

export function movingRoutes(app: App, { queue }: GatewayContext): void {
  const companies = new HostedCompanies(queue.store);

  const importFile = async (
    tenantId: string,
    file: IdentityFile,
    passphrase: string,
    changes: object,
    audit: AuditRecord,
  ): Promise<Company> => {
    const lines = openIdentityFile(file, passphrase);
    const { company } = checkFirstLine((await lines.next()).value) as { company: ArrivingCompany };

    async function* items(): AsyncGenerator<MovedItem> {
      for await (const line of lines) yield checkLaterLine(line) as MovedItem;
    }

    return importCompany(queue, tenantId, { ...company, ...changes }, items(), audit);
  };

  app.post(
    '/v1/companies/:id/export',
    {
      schema: {
        operationId: 'exportCompany',
        tags,
        summary:
          'Retire a company here, and get its identity, its peers and the keys of its documents under a passphrase',
        params: IdParams,
        body: Fields({ passphrase: NewPassword }),
        response: { 200: ExportSchema },
      },
    },
    ({ tenantId, params, body, audit }) => exportCompany(queue, companies, tenantId, params.id, body.passphrase, audit),
  );

  app.post(
    '/v1/companies/import',
    {
      bodyLimit: LIMITS.identityFileBytes,
      schema: {
        operationId: 'importCompany',
        tags,
        summary: 'Add a company that has a Device ID already: from an export, or from cert.pem and key.pem',
        body: ImportBody,
        response: { 201: CompanySchema },
      },
    },
    async ({ tenantId, body, audit }, reply) => {
      const { file, passphrase, certificate, privateKey, ...changes } = body;
      let company: Company;

      if (file && passphrase !== undefined && certificate === undefined) {
        company = await importFile(tenantId, file, passphrase, changes, audit);
      } else if (!file && certificate !== undefined && privateKey !== undefined && changes.name !== undefined) {
        company = await importCompany(
          queue,
          tenantId,
          { ...changes, name: changes.name, certificate, privateKey },
          [],
          audit,
        );
      } else {
        throw new Problem(
          'invalid_request',
          'Give either "file" and "passphrase", or "certificate", "privateKey" and "name".',
        );
      }

      return reply.code(201).send(showCompany(company));
    },
  );
}
