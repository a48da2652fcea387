import type { FastifyReply, FastifyRequest } from 'fastify';
import { requireCompany } from '../../../accounts/companies.js';
import { noteRefusal, storageQuotaReached, usageLookup } from '../../../accounts/usage.js';
import { newId } from '../../../base/ids.js';
import { LIMITS } from '../../../base/limits.js';
import { Problem } from '../../../base/problem.js';
import { printable } from '../../../base/text.js';
import { fileUpload, type FileResult, type UploadFiling } from '../../../lifecycle/uploads/file-upload.js';
import { placingOf } from '../../../lifecycle/uploads/placing.js';
import type { Store } from '../../../store/store.js';
import { continueIfAsked } from '../../bodies/json-body.js';
import { readUpload, wrappingOf, type Wrapping } from '../../bodies/upload.js';
import type { GatewayContext } from '../../context.js';
import { contentsOf, type Reading } from './upload-results.js';

export interface UploadOptions {
  companyId?: string;
  filename?: string;
  direction?: 'inbound' | 'outbound';
  unpack?: boolean;
  strict?: boolean;
  /** The caller only passes the file on, and does not vouch for it. */
  unverified?: boolean;
  /** Entries of a ZIP, with commas between them. */
  only?: string;
}

/** Checks what can be checked without the body, and then reads it and files what it holds. */
export async function takeUpload(
  { queue, settings: { maxDocumentBytes, clientLimits } }: GatewayContext,
  request: FastifyRequest,
  reply: FastifyReply,
  { companyId, direction, unpack, strict, unverified, only, ...options }: UploadOptions,
): Promise<(FileResult & { reading: Reading | undefined })[]> {
  const { store } = queue;
  const { tenantId, member, audit, raw, open } = request;

  const company = companyId === undefined ? undefined : await requireCompany(store, member, companyId);
  const wrapping = wrappingOf(raw, request.documentType, maxDocumentBytes);
  if (only === undefined) await requireRoom(store, request, wrapping, companyId);

  continueIfAsked(request, reply);

  const id = newId('doc');
  const upload = await readUpload(store, { tenantId, documentId: id }, raw, wrapping, maxDocumentBytes);
  const filename = options.filename ?? upload.filename ?? null;
  const readings = new Map<string | null, Reading>();

  const companiesFor: UploadFiling['companiesFor'] = async (file, { entry }) => {
    const { into, otherCompanies } = await placingOf(store, { access: member, company, strict }, file.findings);

    readings.set(entry, { ...contentsOf(file.findings.invoices, file.findings.reason), otherCompanies });
    if (into instanceof Problem) throw into;
    if (entry === null) audit.creates({ type: 'document', id, name: file.filename });

    return into;
  };

  audit.notes({ filename: filename && printable(filename, LIMITS.filenameLength) });

  // Nothing moves on the connection while a ZIP is filed, which has a time limit of its own.
  raw.socket.setTimeout(0);

  try {
    const results = await fileUpload(
      queue,
      { ...upload, id, tenantId, filename },
      {
        ...{ companiesFor, direction, audit },
        origin: {
          channel: 'upload',
          proof: unverified === true ? 'none' : 'uploader',
          uploadedBy: member.actor.id ?? undefined,
        },
        maxFileBytes: maxDocumentBytes,
        keepsWhole: unpack === false,
        only: only?.split(','),
        signal: open.signal,
      },
    );

    return results.map((result) => ({ ...result, reading: readings.get(result.entry) }));
  } finally {
    raw.socket.setTimeout(clientLimits.silenceMs);
  }
}

/** The same bytes again need no room, so a body passes if a filed document has its size. Its commit checks again. */
async function requireRoom(
  store: Store,
  request: FastifyRequest,
  wrapping: Wrapping,
  companyId?: string,
): Promise<void> {
  const { tenantId, limits } = request.member;
  const { maxStorageBytes } = limits;
  const size = wrapping.isGzip || wrapping.isMultipart ? undefined : wrapping.declaredBytes;

  if (maxStorageBytes === null || size === undefined) return;
  if ((await usageLookup(store)(tenantId)).storageBytes + size <= maxStorageBytes) return;

  const companyIds = companyId === undefined ? request.member.companyIds : [companyId];
  const sameSize = await request.report(
    ({ reportSql: sql }) => sql`
      select from documents
      where tenant_id = ${tenantId} and channel <> 'zcatp2p' and size = ${size}
        ${companyIds ? sql`and company_id = any(${companyIds})` : sql``}
      limit 1`,
  );
  if (sameSize.length > 0) return;

  await noteRefusal(store, tenantId, size);

  throw storageQuotaReached(maxStorageBytes);
}
