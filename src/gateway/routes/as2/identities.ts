import { Readable } from 'node:stream';
import { Type, type Static } from 'typebox';
import { AS2_LIMITS, readCertificate } from '../../../as2/index.js';
import { found, invalidField } from '../../../base/problem.js';
import { describeCertificate } from '../../../peers/as2/certificates.js';
import {
  addAs2Key,
  deleteAs2Identity,
  deleteAs2Key,
  getAs2Identity,
  rotateAs2Url,
  setAs2Identity,
  signWithAs2Key,
  type CompanyRef,
  type StoredIdentity,
} from '../../../peers/as2/identities.js';
import { as2UrlOf, isLocalUrl } from '../../../peers/as2/urls.js';
import { hurryChannel } from '../../../queue/lanes/peer-lanes.js';
import type { As2Key } from '../../../store/generated/client.js';
import type { App, GatewayContext } from '../../context.js';
import { download } from '../../download.js';
import { Bytes, Fields, IdParams, Named, NoContent, OneOf, Time } from '../../schemas.js';
import { As2Id, CertificateSchema } from './schemas.js';

const PATH = '/v1/companies/:id/as2';
const LONGEST_VALIDITY_DAYS = 3660;

const OwnCertificateSchema = Named('As2OwnCertificate', {
  id: Type.String(),
  signs: Type.Boolean({ description: 'Exactly one signs. Both decrypt.' }),
  ...CertificateSchema.properties,
  createdAt: Time,
});

const IdentitySchema = Named('As2Identity', {
  id: Type.String({ description: 'The AS2 id.' }),
  url: Type.String({ description: 'Where partners post messages and asynchronous MDNs.' }),
  urlIsLocal: Type.Boolean({
    description: 'No partner on the Internet can reach it. The operator sets VALIJA_PARTNER_URL.',
  }),
  certificate: Type.String({ description: 'The one that signs, as PEM.' }),
  certificates: Type.Array(OwnCertificateSchema, { description: 'Oldest first.' }),
  createdAt: Time,
});

const NewCertificateFields = Fields({
  file: Type.Optional(
    Type.String({
      description: 'PEM with the key and the certificate, or PKCS#12 in base64. Without it, one is made.',
    }),
  ),
  password: Type.Optional(Type.String({ maxLength: AS2_LIMITS.passwordChars, description: "The file's." })),
  keyBits: Type.Optional(
    Type.Unsafe<2048 | 3072 | 4096>({ type: 'integer', enum: [2048, 3072, 4096], description: 'Default 2048.' }),
  ),
  validDays: Type.Optional(
    Type.Integer({ minimum: 1, maximum: LONGEST_VALIDITY_DAYS, description: 'Default five years.' }),
  ),
});

const OF_IDENTITY = { tags: ['AS2'], params: IdParams, querystring: Fields({}), response: { 200: IdentitySchema } };
const OF_CERTIFICATE = { ...OF_IDENTITY, params: Type.Object({ id: Type.String(), certificateId: Type.String() }) };

function refOf({ tenantId, params }: { tenantId: string; params: { id: string } }): CompanyRef {
  return { tenantId, companyId: params.id };
}

function showKey({ id, signs, certificatePem, createdAt }: As2Key): Static<typeof OwnCertificateSchema> {
  return { id, signs, ...describeCertificate(readCertificate(certificatePem)), createdAt: createdAt.toISOString() };
}

/** An option that would be ignored is refused, so that nobody gets a new key in the belief that theirs was imported. */
function requireOneWay(fields: Static<typeof NewCertificateFields>): void {
  const imports = fields.file !== undefined;
  const field = (imports ? ['keyBits', 'validDays'] : ['password']).find((name) => name in fields);
  if (field === undefined) return;

  throw invalidField(
    { field, rule: 'not_allowed' },
    `"${field}" cannot be given ${imports ? 'with' : 'without'} "file".`,
  );
}

export function as2IdentityRoutes(app: App, context: GatewayContext): void {
  const { queue } = context;
  const { store } = queue;

  const show = ({ as2Id, urlToken, keys, createdAt }: StoredIdentity): Static<typeof IdentitySchema> => {
    const url = as2UrlOf(context.partnerUrl(), urlToken);

    return {
      id: as2Id,
      url,
      urlIsLocal: isLocalUrl(url),
      certificate: found(
        keys.find(({ signs }) => signs),
        'certificate',
      ).certificatePem,
      certificates: keys.map(showKey),
      createdAt: createdAt.toISOString(),
    };
  };

  app.put(
    PATH,
    {
      schema: {
        ...OF_IDENTITY,
        operationId: 'setAs2Identity',
        summary: "Set a company's AS2 id. The first time, this makes its URL and a certificate",
        body: Fields({ id: As2Id }),
      },
    },
    async (request) => {
      const identity = await setAs2Identity(store, refOf(request), request.body.id, request.audit);
      await hurryChannel(queue, request.params.id, 'as2');

      return show(identity);
    },
  );

  app.get(
    PATH,
    {
      schema: {
        ...OF_IDENTITY,
        operationId: 'getAs2Identity',
        summary: 'Read what partners need: the id, URL and certificate',
      },
    },
    async (request) => show(await getAs2Identity(store, refOf(request))),
  );

  app.delete(
    PATH,
    {
      schema: {
        ...OF_IDENTITY,
        operationId: 'deleteAs2Identity',
        summary: 'Switch AS2 off, and destroy its URL and keys. Documents for AS2 peers wait',
        response: { 204: NoContent },
      },
    },
    async (request, reply) => {
      await deleteAs2Identity(refOf(request), request.audit);

      return reply.code(204).send(null);
    },
  );

  app.post(
    `${PATH}/rotate-url`,
    {
      schema: {
        ...OF_IDENTITY,
        operationId: 'rotateAs2Url',
        summary: 'Make a new URL. The old one stops working at once',
      },
    },
    async (request) => show(await rotateAs2Url(refOf(request), request.audit)),
  );

  app.post(
    `${PATH}/certificates`,
    {
      // Room for the largest file, with its line ends escaped.
      bodyLimit: 2 * AS2_LIMITS.certificateFileBytes,
      schema: {
        ...OF_IDENTITY,
        operationId: 'createAs2Certificate',
        summary: 'Make or import a second certificate. It decrypts at once, and signs when it is chosen to',
        body: NewCertificateFields,
        response: { 201: OwnCertificateSchema },
      },
    },
    async (request, reply) => {
      requireOneWay(request.body);

      return reply.code(201).send(showKey(await addAs2Key(store, refOf(request), request.body, request.audit)));
    },
  );

  app.get(
    `${PATH}/certificates/:certificateId/file`,
    {
      schema: {
        ...OF_CERTIFICATE,
        operationId: 'getAs2CertificateFile',
        summary: 'Download a certificate, without its key',
        querystring: Fields({ format: Type.Optional(OneOf(['pem', 'der'], 'Default `pem`.')) }),
        produces: ['application/x-pem-file', 'application/pkix-cert'],
        response: { 200: Bytes },
      },
    },
    async (request, reply) => {
      const { as2Id, keys } = await getAs2Identity(store, refOf(request));
      const key = found(
        keys.find(({ id }) => id === request.params.certificateId),
        'certificate',
      );
      const { pem, der, fingerprint } = readCertificate(key.certificatePem);
      const isDer = request.query.format === 'der';

      return download(store, reply, {
        contentType: isDer ? 'application/pkix-cert' : 'application/x-pem-file',
        filename: `${as2Id}-${fingerprint.slice(0, 8)}.${isDer ? 'cer' : 'pem'}`,
        open: () => Readable.from([isDer ? der : Buffer.from(pem)]),
      });
    },
  );

  app.put(
    `${PATH}/certificates/:certificateId/signing`,
    {
      schema: {
        ...OF_CERTIFICATE,
        operationId: 'signWithAs2Certificate',
        summary: 'Sign messages and MDNs with this certificate',
      },
    },
    async (request) => {
      const identity = await signWithAs2Key(refOf(request), request.params.certificateId, request.audit);
      await hurryChannel(queue, request.params.id, 'as2');

      return show(identity);
    },
  );

  app.delete(
    `${PATH}/certificates/:certificateId`,
    {
      schema: {
        ...OF_CERTIFICATE,
        operationId: 'deleteAs2Certificate',
        summary: 'Destroy the key of the certificate that does not sign',
        response: { 204: NoContent },
      },
    },
    async (request, reply) => {
      await deleteAs2Key(refOf(request), request.params.certificateId, request.audit);

      return reply.code(204).send(null);
    },
  );
}
