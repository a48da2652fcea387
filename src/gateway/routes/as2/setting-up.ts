import { Type } from 'typebox';
import { AS2_LIMITS, readCertificate } from '../../../as2/index.js';
import { getCompany } from '../../../accounts/companies.js';
import { certificateProblem, describeCertificate } from '../../../peers/as2/certificates.js';
import { summariseAs2 } from '../../../reports/as2/summary.js';
import type { App, GatewayContext } from '../../context.js';
import { Fields, IdParams, Named } from '../../schemas.js';
import { CertificateSchema } from './schemas.js';

const OF_COMPANY = { tags: ['AS2'], params: IdParams, querystring: Fields({}) };

/** What a form needs to know before it changes anything. */
export function as2SettingUpRoutes(app: App, { queue: { store } }: GatewayContext): void {
  app.get(
    '/v1/companies/:id/as2/summary',
    {
      schema: {
        ...OF_COMPANY,
        operationId: 'getAs2Summary',
        summary: 'Whether a company has AS2 on, and how many AS2 peers a change would affect',
        response: { 200: Named('As2Summary', { isOn: Type.Boolean(), peers: Type.Integer() }) },
      },
    },
    async ({ tenantId, params, report }) => {
      await getCompany(store, tenantId, params.id);

      return report((lent) => summariseAs2(lent, params.id));
    },
  );

  app.post(
    '/v1/companies/:id/as2/certificate-preview',
    {
      // Room for the largest file, with its line ends escaped.
      bodyLimit: 2 * AS2_LIMITS.certificateFileBytes,
      schema: {
        ...OF_COMPANY,
        operationId: 'previewAs2Certificate',
        summary: "Read a partner's certificate file, and store nothing",
        body: Fields({ file: Type.String({ description: 'PEM, or DER or .p7b in base64.' }) }),
        response: { 200: CertificateSchema },
      },
    },
    async ({ tenantId, params, body }) => {
      await getCompany(store, tenantId, params.id);

      try {
        return describeCertificate(readCertificate(body.file));
      } catch (error) {
        throw certificateProblem('file', error);
      }
    },
  );
}
