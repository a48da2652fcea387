import type { FastifyRequest } from 'fastify';
import { Counter } from 'prom-client';
import { Type } from 'typebox';
import type { Caller, TenantLimits } from '../../accounts/callers.js';
import { noteRefusal, storageQuotaReached, usageLookup, type Usage } from '../../accounts/usage.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import type { Route } from '../../peers/routing.js';
import { CHUNK_BYTES, discardUpload } from '../../queue/documents/bodies.js';
import { resolveFirstId, type Document } from '../../queue/documents/documents.js';
import type { Findings } from '../../queue/documents/invoice-rows.js';
import { documentAcceptor, documentWithKey, KeyUnconfirmed, repeatedDocument } from '../../queue/outbox/accept.js';
import { Addressing } from '../../queue/outbox/addressing.js';
import { readStaged } from '../../queue/documents/read-staged.js';
import { checkSending, type SendCheck } from '../../queue/outbox/send-check.js';
import type { App, GatewayContext } from '../context.js';
import { DocumentSchema, Reference, SendCheckSchema } from '../document-schemas.js';
import { continueIfAsked } from '../bodies/json-body.js';
import { Bytes, Fields } from '../schemas.js';
import { readUpload, wrappingOf } from '../bodies/upload.js';
import { keepDocumentType } from '../bodies/document-type.js';
import { noteShortCut } from '../../queue/short-cuts.js';

const BACKLOG_RETRY_SECONDS = 10;

const SendQuery = Fields({
  from: Type.Optional(
    Type.String({
      maxLength: LIMITS.nameLength,
      description: "A company's id, Device ID or tax id. Not needed when there is only one company.",
    }),
  ),
  to: Type.Optional(
    Type.String({
      maxLength: LIMITS.nameLength,
      description:
        "A peer's id, Device ID, e-mail address or tax id. Without it, the one peer whose tax id is the invoice's buyer.",
    }),
  ),
  replyTo: Type.Optional(
    Type.String({
      maxLength: LIMITS.nameLength,
      description: 'The id of the document that this one answers. `from` and `to` are then not needed.',
    }),
  ),
  filename: Type.Optional(Type.String({ maxLength: LIMITS.filenameLength })),
  reference: Type.Optional(Reference),
  dryRun: Type.Optional(Type.Boolean({ description: 'Stores nothing, and answers 200 with what would be sent.' })),
  strict: Type.Optional(Type.Boolean({ description: 'Refuses a document that a dry run would warn of.' })),
  ttlSeconds: Type.Optional(
    Type.Integer({
      minimum: 1,
      maximum: LIMITS.maxTtlSeconds,
      description: `How long to keep trying. Default ${LIMITS.defaultTtlSeconds}.`,
    }),
  ),
});

const DOCUMENTED = {
  consumes: ['*/*'],
  body: {
    ...Bytes,
    description: 'The bytes, with their Content-Type; or a form with one file. Either may be gzipped.',
  },
  headers: Type.Object({
    'Idempotency-Key': Type.Optional(
      Type.String({ description: 'Repeating a request with the same key returns the first document. Never expires.' }),
    ),
  }),
};

export function sendRoute(app: App, { queue, settings, registry }: GatewayContext): void {
  const addressing = new Addressing(queue.store);
  const usageOf = usageLookup(queue.store);
  const usageFor = ({ tenantId, limits }: Caller): Promise<Usage> | undefined =>
    limits.maxBacklog === null && limits.maxStorageBytes === null ? undefined : usageOf(tenantId);
  const accept = documentAcceptor(queue);
  const accepted = new Counter({
    name: 'valija_documents_accepted_total',
    help: 'Documents answered with 202.',
    registers: [registry],
  });

  app.post(
    '/v1/documents',
    {
      config: { documented: DOCUMENTED, takesRememberedKey },
      schema: {
        operationId: 'sendDocument',
        tags: ['Documents'],
        summary: 'Send a document. 202 means that it is committed to disk',
        querystring: SendQuery,
        response: { 200: SendCheckSchema, 202: DocumentSchema },
      },
      preParsing: keepDocumentType,
    },
    async (request, reply) => {
      const { member, query } = request;
      const { tenantId, companyIds } = member;
      const { maxDocumentBytes } = settings;

      const idempotencyKey = checkedKey(request.headers['idempotency-key']);
      const wrapping = wrappingOf(request.raw, request.documentType, maxDocumentBytes);
      const replyTo = query.replyTo && (await resolveFirstId(queue.store, query.replyTo));
      const address = { from: query.from, to: query.to, replyTo, tenantId, companyIds, idempotencyKey };
      const namedRoute = await addressing.byName(address);
      const toBuyer = namedRoute === undefined;

      let usage = await usageFor(member);
      const isUnwrapped = !wrapping.isGzip && !wrapping.isMultipart;

      // A repeated Idempotency-Key needs no new storage, so the quota must not refuse it. Keys belong to the sending
      // company, so while the route is unknown a request with a key passes, and is checked again after its upload.
      const requireQuota = async (size: number, route: Route | undefined): Promise<void> => {
        const refusal = usage && quotaRefusal(request.member.limits, usage, size);
        if (!refusal || (idempotencyKey !== undefined && !route)) return;
        if (route && (await documentWithKey(queue.store, route.companyId, idempotencyKey))) return;
        if (refusal.code === 'storage_quota' && query.dryRun !== true) await noteRefusal(queue.store, tenantId, size);

        throw refusal;
      };

      await requireQuota((isUnwrapped ? wrapping.declaredBytes : undefined) ?? 1, namedRoute);
      continueIfAsked(request, reply);

      const id = newId('doc');
      const ref = { tenantId, documentId: id };
      const { body, contentType, filename } = await readUpload(
        queue.store,
        ref,
        request.raw,
        wrapping,
        maxDocumentBytes,
      );
      let findings: Findings;
      let route: Route;
      let isAdmitted = false;

      try {
        findings = await readStaged(queue, ref, body);
        route = namedRoute ?? (await addressing.byBuyer(address, findings).catch(withFindings(findings)));
        await requireQuota(body.size, route);

        if (query.dryRun === true || query.strict === true) {
          const repeats = (await repeatedDocument(queue.store, { route, body, idempotencyKey, toBuyer }))?.id ?? null;

          // A repeated request must get its first document, not a warning that it was sent before.
          if (query.dryRun === true || repeats === null) {
            const check = await checkSending(queue.store, route, body.sha256, findings);

            if (query.strict === true && repeats === null) requireNoWarnings(check);
            if (query.dryRun === true) return { ...check, repeats };
          }
        }

        isAdmitted = true;
      } finally {
        if (!isAdmitted && !body.chunk) discardUpload(queue.store, id);
      }

      const submit = (): Promise<Document> =>
        accept({
          id,
          route,
          sentBy: request.member.actor,
          isKeyRemembered: request.isKeyRemembered,
          toBuyer,
          idempotencyKey,
          body,
          findings,
          contentType,
          filename: query.filename ?? filename ?? null,
          replyTo: replyTo ?? null,
          reference: query.reference,
          ttlSeconds: query.ttlSeconds ?? LIMITS.defaultTtlSeconds,
        });

      const submitAgain = async (error: unknown): Promise<Document> => {
        if (!(error instanceof KeyUnconfirmed)) throw error;

        await request.authorize();
        usage = await usageFor(request.member);
        await requireQuota(body.size, route);

        return submit();
      };

      if (request.isKeyRemembered) noteShortCut('remembered key');

      const document = await submit()
        .catch(submitAgain)
        .catch(async (error: unknown) => {
          if (error instanceof Problem) await addressing.recheck(address);
          throw error;
        });

      accepted.inc();

      return reply.code(202).header('location', `/v1/documents/${document.id}`).send(document);
    },
  );
}

/** Only for a small document that is to be stored. A large one is written before its commit, and a check is answered without one. */
function takesRememberedKey({ headers, query }: FastifyRequest): boolean {
  const { dryRun, strict } = query as Record<string, unknown>;
  const isWrapped = 'content-encoding' in headers || /^multipart/i.test(headers['content-type'] ?? '');

  return (
    (dryRun ?? strict ?? headers.expect) === undefined && !isWrapped && Number(headers['content-length']) <= CHUNK_BYTES
  );
}

/** Whoever must now choose a recipient needs to see what was read. */
function withFindings({ invoices, reason }: Findings): (error: unknown) => never {
  const facts = { invoices, noInvoiceReason: reason };

  return (error) => {
    throw error instanceof Problem ? new Problem(error.code, error.message, { facts }) : error;
  };
}

function requireNoWarnings({ warnings }: SendCheck): void {
  const [first] = warnings;
  if (!first) return;

  const others = warnings.length > 1 ? ` It has ${warnings.length} warnings in all.` : '';

  throw new Problem('has_warnings', `It was not sent, because of "strict". ${first.message}${others}`, {
    facts: { warnings },
  });
}

function quotaRefusal(limits: TenantLimits, usage: Usage, size: number): Problem | undefined {
  if (usage.queuedDocuments >= (limits.maxBacklog ?? Infinity)) {
    const detail = `This tenant has ${usage.queuedDocuments} queued documents, its limit (maxBacklog). Wait, or cancel some.`;

    return new Problem('backlog_full', detail, { retryAfterSeconds: BACKLOG_RETRY_SECONDS });
  }

  const { maxStorageBytes } = limits;
  const isFull = maxStorageBytes !== null && usage.storageBytes + size > maxStorageBytes;

  return isFull ? storageQuotaReached(maxStorageBytes) : undefined;
}

/** An empty key is refused, not ignored: it is probably an unset variable, and the client thinks retries are safe. */
function checkedKey(key: string | string[] | undefined): string | undefined {
  if (key === undefined) return undefined;

  const isValid = typeof key === 'string' && key !== '' && key.length <= LIMITS.idempotencyKeyLength;
  if (isValid) return key;

  throw new Problem('invalid_request', `Idempotency-Key must have 1 to ${LIMITS.idempotencyKeyLength} characters.`);
}
