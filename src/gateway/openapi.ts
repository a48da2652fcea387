import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifySchema } from 'fastify';
import { describeRule, ruleOf, type Rule } from './access.js';
import type { App, GatewayContext } from './context.js';
import { describeWebhooks } from './event-schemas.js';
import { withNamedSchemas, type Description } from './openapi-schemas.js';
import { PROBLEM_TYPE } from './problems.js';
import { ProblemSchema } from './schemas.js';
import { cookieName } from './sign-in-cookie.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Shown in OpenAPI but not validated, for a route that reads its body as bytes. */
    documented?: FastifySchema;
  }
}

function securityOf({ needs, orOperator }: Rule): Record<string, string[]>[] {
  if (needs === 'public') return [];
  if (needs === 'operator') return [{ adminToken: [] }];
  if (needs === 'user') return [{ cookie: [] }];
  if (needs === 'owner') return [{ cookie: ['owner'] }];

  const schemes = ['apiKey', 'cookie'].map((scheme) => ({ [scheme]: [needs] }));

  return orOperator ? [...schemes, { adminToken: [] }] : schemes;
}

/** Call this before adding routes: the Swagger plugin learns of each route as it is added. */
export async function describeApi(app: App, context: GatewayContext): Promise<void> {
  const { version } = context.settings;

  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Valija', version, description: 'Carries invoices directly between companies.' },
      components: {
        securitySchemes: {
          apiKey: { type: 'http', scheme: 'bearer', description: "A tenant's API key." },
          cookie: { type: 'apiKey', in: 'cookie', name: cookieName(context), description: 'From signing in.' },
          adminToken: { type: 'http', scheme: 'bearer', description: "The operator's VALIJA_ADMIN_TOKEN." },
        },
      },
    },
    transform: ({ schema, url, route }) => {
      if (schema.hide) return { url, schema };

      const problem = { description: 'A problem.', content: { [PROBLEM_TYPE]: { schema: ProblemSchema } } };
      const response = { ...(schema.response as object), default: problem };
      const rule = ruleOf(schema.operationId);
      const access = { security: securityOf(rule), description: `Needs ${describeRule(rule)}.` };

      return { url, schema: { ...schema, response, ...access, ...route.config?.documented } };
    },
    // This runs when the description is first asked for, and so adds nothing to the start.
    transformObject: (document) => {
      const { openapiObject } = document as { openapiObject: object };

      return withNamedSchemas({ ...openapiObject, webhooks: describeWebhooks() } as Description) as object;
    },
  });

  await app.register(swaggerUi, {
    routePrefix: '/docs',
    uiConfig: { layout: 'BaseLayout' },
    staticCSP: true,
    // That directive would keep the page from loading wherever the API is served over plain HTTP.
    transformStaticCSP: (policy) => policy.replace(/ ?upgrade-insecure-requests;?/, ''),
    theme: { title: 'Valija API' },
  });

  app.get(
    '/openapi.json',
    {
      schema: { operationId: 'getOpenApi', tags: ['Service'], summary: 'This description' },
    },
    () => app.swagger(),
  );
}
