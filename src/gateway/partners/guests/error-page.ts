import type { FastifyReply, FastifyRequest } from 'fastify';
import { PROBLEM_STATUS, type ProblemCode } from '../../../base/problem.js';
import { prepareRefusal } from '../../problems.js';
import { noticePage, sendPage } from './frame.js';
import type { Texts } from './texts.js';
import { Visit } from './visit.js';

/** The error handler of the routes that people open in a browser. */
export function sendErrorPage(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const { code } = prepareRefusal(error, request, reply);
  const visit = new Visit(request, undefined);

  void sendPage(reply, visit, noticePage(visit, noticeOf(code)));
}

/** A problem's own words are for the API's callers, and may name what a guest is not to see. */
function noticeOf(code: ProblemCode): keyof Texts['notices'] {
  if (code === 'rate_limited') return 'busy';
  if (code === 'not_found') return 'missing';

  return PROBLEM_STATUS[code] < 500 ? 'malformed' : 'unavailable';
}
