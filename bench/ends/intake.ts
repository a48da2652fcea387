import Fastify from 'fastify';

export interface Posted {
  /** The Idempotency-Key. */
  id: string;
  content: Buffer;
}

/** Serves `POST /v1/documents`, and answers 202 once `accept` has resolved. */
export async function serveIntake(port: number, accept: (document: Posted) => Promise<void>): Promise<void> {
  const app = Fastify();

  app.addContentTypeParser('application/xml', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));

  app.post<{ Body: Buffer; Headers: { 'idempotency-key': string } }>('/v1/documents', async (request, reply) => {
    const id = request.headers['idempotency-key'];
    await accept({ id, content: request.body });

    return reply.code(202).send({ id });
  });

  await app.listen({ port, host: '127.0.0.1' });
}
