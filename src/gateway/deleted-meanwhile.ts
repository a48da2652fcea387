import type { FastifyRequest } from 'fastify';
import { Problem, PROBLEM_STATUS } from '../base/problem.js';
import type { App } from './context.js';
import { problemOf, sendProblem } from './problems.js';

/** How a request fails when its tenant's rows vanish under it. */
const STATUSES_OF_MISSING_ROWS: number[] = [404, 422, 500];

/**
 * A caller is identified when the headers arrive, and may be deleted with its tenant before the request ends. The
 * request is then answered with 401, like the caller's next one. Add this after `requireAccess`.
 */
export function noticeDeletedCallers(app: App): void {
  // A client can take as long as it likes over a body, and must not change anything with a key that is gone by then.
  app.addHook('preValidation', (request, _reply, done) => {
    if (request.body === undefined || !request.caller) done();
    else request.confirmCaller().then(() => done(), done);
  });

  app.setErrorHandler((error, request, reply) => {
    const { code } = problemOf(error, request);
    const mayBeDeleted = request.caller && STATUSES_OF_MISSING_ROWS.includes(PROBLEM_STATUS[code]);
    const isUnconfirmed = request.isKeyRemembered && code !== 'unavailable';

    if (mayBeDeleted || isUnconfirmed) void causeOf(error, request).then((cause) => sendProblem(cause, request, reply));
    else sendProblem(error, request, reply);
  });
}

async function causeOf(error: unknown, request: FastifyRequest): Promise<unknown> {
  try {
    await (request.isKeyRemembered ? request.authorize() : request.confirmCaller());
  } catch (refusal) {
    if (refusal instanceof Problem) return refusal;

    request.log.debug({ err: refusal }, 'The caller of a failed request could not be looked up');
  }

  return error;
}
