import { newId } from '../../src/base/ids.js';
import { fileDocument } from '../../src/queue/filing/file.js';
import { stageFile } from '../../src/queue/filing/staged-file.js';
import type { Company, Deployment } from './deployment.js';
import type { ValijaInProcess } from './valija-in-process.js';

/** Files a text as a mailbox would whose server has proved nothing about the sender. Returns the document. */
export async function fileUnprovedMail(
  site: Deployment,
  company: Company,
  text: string,
  { from = 'x@example.com', peerId = '' } = {},
) {
  const { queue } = site.main as ValijaInProcess;
  const { id: tenantId } = await company.api.get('/v1/tenant');
  const file = await stageFile(queue, tenantId, {
    contentType: 'text/xml',
    filename: 'mailed.xml',
    content: [Buffer.from(text)],
  });

  const { documentId } = await fileDocument(queue, file, {
    companyId: company.id,
    origin: { channel: 'email', proof: 'none', mail: { id: newId('mail'), from }, peerId },
  });

  return company.api.document(documentId);
}
