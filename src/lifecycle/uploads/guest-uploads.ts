// Files what a stranger sends through an upload link. Nothing that the stranger is told may depend on what the company
// has stored: a file that it had already is counted, checked against the quota and reported like any other.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { LIMITS } from '../../base/limits.js';
import { newId } from '../../base/ids.js';
import type { Chunks } from '../../base/pieces.js';
import { Problem } from '../../base/problem.js';
import type { OpenLink } from '../../peers/guests/open-link.js';
import type { QueueContext } from '../../queue/context.js';
import { stageBody } from '../../queue/documents/bodies.js';
import { requireStorage } from '../../queue/filing/file.js';
import { isIssuedBy } from '../../queue/filing/sorting.js';
import { dropFile, type FileFacts, type StagedFile } from '../../queue/filing/staged-file.js';
import { fileUpload } from './file-upload.js';

export type GuestRefusal =
  | 'empty'
  | 'too_large'
  | 'too_much_at_once'
  | 'unreadable_zip'
  | 'own_invoice'
  | 'link_full'
  | 'not_now';

export interface GuestResult {
  name: string | null;
  /** Null if the company has the file. */
  refusal: GuestRefusal | null;
}

export interface GuestFile extends FileFacts {
  /** It throws a `too_large` problem past `maxFileBytes`. */
  content: Chunks;
  /** For a file in which no tax id is the company's. Only a client's link heeds it. */
  direction: 'inbound' | 'outbound';
}

export interface GuestUploading {
  link: OpenLink;
  /** The link as it is now, so that revoking it ends an upload that is in progress. */
  findLinkAgain: () => Promise<OpenLink | undefined>;
  maxFileBytes: number;
  audit: AuditRecord;
  signal: AbortSignal;
}

class Refused extends Problem {
  constructor(readonly refusal: GuestRefusal) {
    super('limit_reached', `A guest's file was refused: ${refusal}.`);
  }
}

export function hasRoom({ uploadedFiles, uploadedBytes }: OpenLink, bytes = 1): boolean {
  const most = LIMITS.guestUploads.link;

  return uploadedFiles < most.files && uploadedBytes + bytes <= most.bytes;
}

/** The files of one request, which are taken one after another. */
export class GuestUploads {
  readonly results: GuestResult[] = [];
  readonly #queue: QueueContext;
  readonly #uploading: GuestUploading;
  #bytes = 0;

  constructor(queue: QueueContext, uploading: GuestUploading) {
    this.#queue = queue;
    this.#uploading = uploading;
  }

  /** It throws only what is no file's fault. It may leave `content` unread. */
  async take(file: GuestFile): Promise<void> {
    this.results.push(...(await this.#file(file)));
  }

  async #file({ content, direction, ...facts }: GuestFile): Promise<GuestResult[]> {
    const { store } = this.#queue;
    const { link, maxFileBytes, audit, signal } = this.#uploading;
    const { files, bytes } = LIMITS.guestUploads.request;
    const left = { files: files - this.results.length, unpackedBytes: bytes - this.#bytes };

    const refuse = (refusal: GuestRefusal): GuestResult[] => [{ name: facts.filename, refusal }];
    if (left.files <= 0) return refuse('too_much_at_once');

    const id = newId('doc');
    const body = await stageBody(store, { tenantId: link.tenantId, documentId: id }, content).catch(onlyTooLarge);
    if (!body) return refuse('too_large');
    if (body.size === 0) return refuse('empty');

    if (body.size > left.unpackedBytes) {
      dropFile(store, { id, body });

      return refuse('too_much_at_once');
    }

    // Of the file that is being filed, which may be one in a ZIP.
    let size = 0;

    const results = await fileUpload(
      this.#queue,
      { ...facts, id, tenantId: link.tenantId, body },
      {
        ...{ maxFileBytes, audit, signal },
        zipLimits: left,
        partner: link.id,
        origin: { channel: 'upload', proof: 'none', uploadedBy: link.id },
        direction: link.audience === 'client' ? direction : 'inbound',
        companiesFor: async (file) => {
          size = file.body.size;
          this.#bytes += size;
          await this.#admit(file);

          return [link.companyId];
        },
        alongside: (sql, documentId) => sql`
          update guest_links
          set uploaded_files = uploaded_files + 1, uploaded_bytes = uploaded_bytes + ${size}, last_used_at = now()
          where id = ${link.id} and ${documentId} is not null`,
      },
    );

    return results.map(({ path, problem }) => ({ name: path, refusal: problem ? refusalOf(problem) : null }));
  }

  async #admit(file: StagedFile): Promise<void> {
    const link = await this.#uploading.findLinkAgain();

    if (!link || link.isTenantSuspended) throw new Refused('not_now');
    if (!hasRoom(link, file.body.size)) throw new Refused('link_full');

    // Otherwise any supplier could add to the company's sales.
    if (link.audience !== 'client' && isIssuedBy(file.findings, link.companyTaxId)) throw new Refused('own_invoice');

    await requireStorage(this.#queue.store, file, link.maxStorageBytes);
  }
}

function onlyTooLarge(error: unknown): undefined {
  if (error instanceof Problem && error.code === 'too_large') return undefined;

  throw error;
}

function refusalOf(problem: Problem): GuestRefusal {
  if (problem instanceof Refused) return problem.refusal;
  if (problem.code === 'empty_document') return 'empty';
  if (problem.code === 'too_large') return 'too_large';
  if (problem.code !== 'invalid_zip') return 'not_now';

  return (problem.facts as { reason: string }).reason === 'too_large' ? 'too_much_at_once' : 'unreadable_zip';
}
