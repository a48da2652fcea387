import { continueIfAsked } from '../bodies/json-body.js';
import type { App, GatewayContext } from '../context.js';
import { dropUnreadBody } from '../problems.js';

export function channelEndpointRoutes(app: App, { endpoints }: GatewayContext): void {
  for (const endpoint of endpoints) {
    app.route<{ Params: { token: string } }>({
      method: ['GET', 'POST'],
      url: `${endpoint.path}/:token`,
      schema: { hide: true },

      async handler(request, reply) {
        const { method, params, headers, ip, raw, open } = request;

        const answer = await endpoint.answer({
          ...{ method, headers, ip, token: params.token },
          waitForTurn: (take) => open.waitForTurn(take),
          openBody() {
            continueIfAsked(request, reply);

            return raw;
          },
        });

        dropUnreadBody(raw);

        // Past Fastify, which would put the headers' names in lower case. Some partners' programs look for one spelling.
        reply.hijack().raw.writeHead(answer.status, answer.headers).end(answer.body);
      },
    });
  }
}
