import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifySchema } from 'fastify';
import type { Access } from './auth.js';
import type { App } from './context.js';
import { PROBLEM_TYPE } from './problems.js';
import { ProblemSchema } from './schemas.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Shown in OpenAPI but not validated, for a route that reads its body as bytes. */
    documented?: FastifySchema;
  }
}

const SECURITY: Record<Access, FastifySchema['security']> = {
  public: [],
  operator: [{ adminToken: [] }],
  tenant: [{ apiKey: [] }],
  either: [{ apiKey: [] }, { adminToken: [] }],
};

/** Must come before the routes, which it learns of as they are added. */
export async function describeApi(app: App, version: string): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Valija', version, description: 'Carries invoices directly between companies.' },
      components: {
        securitySchemes: {
          apiKey: { type: 'http', scheme: 'bearer', description: "A tenant's API key." },
          adminToken: { type: 'http', scheme: 'bearer', description: "The operator's VALIJA_ADMIN_TOKEN." },
        },
      },
    },
    transform: ({ schema, url, route }) => {
      const problem = { description: 'A problem.', content: { [PROBLEM_TYPE]: { schema: ProblemSchema } } };
      const response = { ...(schema.response as object), default: problem };
      const security = SECURITY[route.config?.access ?? 'tenant'];

      return { url, schema: { ...schema, response, security, ...route.config?.documented } };
    },
  });

  await app.register(swaggerUi, {
    routePrefix: '/docs',
    staticCSP: true,
    // It would keep the page from loading wherever the API is served over plain HTTP.
    transformStaticCSP: (policy) => policy.replace(/ ?upgrade-insecure-requests;?/, ''),
    theme: { title: 'Valija API' },
  });

  app.get(
    '/openapi.json',
    {
      config: { access: 'public' },
      schema: { operationId: 'getOpenApi', tags: ['Service'], summary: 'This description' },
    },
    () => app.swagger(),
  );
}
