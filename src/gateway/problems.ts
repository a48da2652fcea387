import { STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { Problem, PROBLEM_STATUS } from '../base/problem.js';
import { isDeadlock, isDiskFull, isMissingRow, isUnavailable } from '../store/database-errors.js';
import { subjectOf } from './observe.js';

export const PROBLEM_TYPE = 'application/problem+json';

const RETRY_AFTER_SECONDS = { unavailable: 2, storage_full: 60 };

/**
 * How long a refused request may go on sending its body. Closing at once would reset the connection before the client
 * had read our answer.
 */
const UNREAD_BODY_GRACE_MS = 5000;

/** Answers any error as RFC 9457 describes. */
export function sendProblem(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const problem = prepareRefusal(error, request, reply);

  void reply.type(PROBLEM_TYPE).send(render(problem));
}

/** Logs an error if need be, and sets the answer's status and headers. The caller sends the body. */
export function prepareRefusal(error: unknown, request: FastifyRequest, reply: FastifyReply): Problem {
  const problem = problemOf(error, request);
  const { code } = problem;

  if (code === 'internal_error') request.log.error({ err: error, ...subjectOf(reply) }, 'A request failed');
  if (code === 'unauthorized') void reply.header('www-authenticate', 'Bearer');

  if (problem.retryAfterSeconds !== undefined) void reply.header('retry-after', problem.retryAfterSeconds);

  if (code === 'unavailable' || code === 'storage_full') {
    request.log[code === 'storage_full' ? 'error' : 'debug'](
      { err: error, ...subjectOf(reply) },
      'A request was turned away',
    );
    void reply.header('retry-after', RETRY_AFTER_SECONDS[code]);
  }

  dropUnreadBody(request.raw);
  void reply.header('x-request-id', request.id);

  // A download that fails before its first byte has set these already.
  void reply.removeHeader('content-length').removeHeader('content-disposition').removeHeader('set-cookie');
  void reply.code(PROBLEM_STATUS[code]);

  return problem;
}

/** For a request so malformed that it never reached a route. */
export function answerClientError(error: NodeJS.ErrnoException, socket: Socket): void {
  const problem =
    error.code === 'HPE_HEADER_OVERFLOW'
      ? new Problem('headers_too_large', 'The URL and headers may have 16 KiB in all.')
      : error.code === 'ERR_HTTP_REQUEST_TIMEOUT'
        ? new Problem('request_timeout', 'The request did not arrive in time.')
        : new Problem(
            'malformed_request',
            'The request is not valid HTTP. Percent-encode anything unusual in the URL.',
          );

  closeWithProblem(socket, problem);
}

/** Answers past Fastify, and closes the connection. */
export function closeWithProblem(socket: Socket, problem: Problem): void {
  const status = PROBLEM_STATUS[problem.code];
  const body = render(problem);
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}\r\nConnection: close\r\nContent-Type: ${PROBLEM_TYPE}`;

  if (socket.writable) socket.write(`${head}\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  socket.destroy();
}

function render({ code, message, facts }: Problem): string {
  const status = PROBLEM_STATUS[code];

  return JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status], status, code, detail: message, ...facts });
}

export function problemOf(error: unknown, request: FastifyRequest): Problem {
  if (error instanceof Problem) return error;

  if (isDiskFull(error)) {
    return new Problem('storage_full', "The database's disk is full, and nothing was stored. Tell the operator.");
  }

  if (isUnavailable(error)) {
    return new Problem('unavailable', 'The database is unavailable. Try again shortly, with the same Idempotency-Key.');
  }

  if (isDeadlock(error)) return new Problem('unavailable', 'This request collided with another change. Try again.');

  // Routes look up what a request names before they use it, so a row that is missing later was deleted in between.
  if (isMissingRow(error)) {
    return new Problem('not_found', 'Something that this request needs was deleted while it was in progress.');
  }

  const { statusCode = 500, message } = error as FastifyError;

  if (statusCode === 413) {
    const limit = request.routeOptions.bodyLimit;

    return new Problem('too_large', `This body may have at most ${limit} bytes.`, { facts: { limit } });
  }

  if (statusCode === 415) return new Problem('unsupported_media_type', 'Send the body as application/json.');
  if (statusCode < 500) return new Problem('malformed_request', message);

  return new Problem('internal_error', "An unexpected error occurred. The gateway's log has the details.");
}

export function dropUnreadBody(request: IncomingMessage): void {
  request.unpipe().resume();
  if (request.complete) return;

  setTimeout(() => {
    if (!request.complete) request.socket.destroy();
  }, UNREAD_BODY_GRACE_MS).unref();
}
