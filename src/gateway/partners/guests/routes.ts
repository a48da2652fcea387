// The pages at /guest/<token>: plain HTML and forms, with no script. The token is the only credential, so there is no
// cookie to forge a request with. It must never reach a log, and a GET must change nothing.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { findOpenLink, type OpenLink } from '../../../peers/guests/open-link.js';
import { continueIfAsked } from '../../bodies/json-body.js';
import type { App, GatewayContext } from '../../context.js';
import { dropUnreadBody } from '../../problems.js';
import type { GuestAdmission } from './admission.js';
import { showDocument, showUploadForm, takeAnswer, takeFiles, type Call } from './calls.js';
import { sendErrorPage } from './error-page.js';
import { noticePage, sendPage } from './frame.js';
import type { Texts } from './texts.js';
import { Visit } from './visit.js';

/** It takes anything after the slash, so that a mangled link too gets the page that says what to do. */
const PATH = '/guest/*';

/** Room for the longest reason, percent-encoded. */
const ANSWER_BYTES = 16 * 1024;

type Notice = keyof Texts['notices'];

export function guestRoutes(app: App, context: GatewayContext, admission: GuestAdmission): void {
  const serve = async (request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> => {
    const findLink = (): Promise<OpenLink | undefined> =>
      findOpenLink(context.queue.store, (request.params as { '*': string })['*']);

    const link = await admission.admit(request, findLink);
    const visit = new Visit(request, link);

    const refuse = (status: number, notice: Notice, named?: OpenLink): FastifyReply => {
      dropUnreadBody(request.raw);

      return sendPage(reply.code(status), visit, noticePage(visit, notice, named));
    };

    if (!link) return refuse(404, 'dead');
    if (link.isTenantSuspended) return refuse(503, 'unavailable');
    if (link.isWithdrawn) return refuse(410, 'withdrawn', link);

    const call: Call = { context, request, reply, visit, link, findLink, admission };
    const isPost = request.method === 'POST';

    if (link.documentId === null) return isPost ? takeFiles(call) : showUploadForm(call);

    return (isPost ? takeAnswer : showDocument)(call, link.documentId);
  };

  // An upload's body is left to its handler, which streams it.
  app.addContentTypeParser(
    'application/x-www-form-urlencoded',
    { parseAs: 'string', bodyLimit: ANSWER_BYTES },
    (_request, body, done) => done(null, body),
  );

  app.addHook('preParsing', (request, reply, _body, done) => {
    continueIfAsked(request, reply);
    done();
  });

  app.setErrorHandler(sendErrorPage);
  app.route({ method: ['GET', 'POST'], url: PATH, schema: { hide: true }, handler: serve });
}
