import { PrismaPg } from '@prisma/adapter-pg';
import { Queue, Worker } from 'bullmq';
import { PrismaClient } from '../../src/store/generated/client.js';
import { serveIntake, type Posted } from './intake.js';

const CONCURRENCY = 32;
const DATABASE_CONNECTIONS = 16;
const TENANT_ID = 'bench';

export interface JobRelay {
  queueName: string;
  port: number;
  databaseUrl: string;
  redisPort: number;
  forward: (document: Posted) => Promise<void>;
}

/**
 * One gateway built the usual way: a Prisma write and a job for each document that comes in, and a second write when
 * the job has passed it on. It borrows two of Valija's tables, because those have a generated client.
 */
export async function serveJobRelay({ queueName, port, databaseUrl, redisPort, forward }: JobRelay): Promise<void> {
  const adapter = new PrismaPg({ connectionString: databaseUrl, max: DATABASE_CONNECTIONS });
  const prisma = new PrismaClient({ adapter });
  const connection = { host: '127.0.0.1', port: redisPort };
  const queue = new Queue<{ id: string }>(queueName, { connection });

  const worker = new Worker<{ id: string }>(
    queueName,
    async ({ data: { id } }) => {
      const { bytes } = await prisma.bodyChunk.findUniqueOrThrow({
        where: { documentId_index: { documentId: id, index: 0 } },
      });

      await forward({ id, content: Buffer.from(bytes) });
      await prisma.attempt.create({
        data: { id, tenantId: TENANT_ID, laneId: queueName, documentId: id, outcome: 'delivered', at: new Date() },
        select: { id: true },
      });
    },
    { connection, concurrency: CONCURRENCY },
  );

  worker.on('failed', (_job, error) => {
    console.error(error);
    process.exit(1);
  });

  await serveIntake(port, async ({ id, content }) => {
    await prisma.bodyChunk.create({
      data: { documentId: id, index: 0, tenantId: TENANT_ID, compressed: false, bytes: new Uint8Array(content) },
      select: { documentId: true },
    });
    await queue.add('forward', { id }, { removeOnComplete: true });
  });
}
