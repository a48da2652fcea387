import type { Bytes } from './route.js';
import type { Operations, Schemas } from './schema.js';

export type OperationId = keyof Operations;

/** What an operation answers. */
export type Answer<Id extends OperationId> = Operations[Id]['answer'];

/** An operation's `params`, `query` and `body`, as far as it has them. */
export type Input<Id extends OperationId> = Omit<Operations[Id], 'answer' | 'dryRunAnswer'> & {
  signal?: AbortSignal;
} & (Operations[Id] extends { body: Bytes } ? { contentType?: string } : unknown);

/** The input may be left out when nothing in it is required. */
export type Arguments<Given> = Partial<Given> extends Given ? [input?: Given] : [input: Given];

/** The operations that answer with pages. */
export type ListId = {
  [Id in OperationId]: Answer<Id> extends { data: unknown[]; nextCursor: string | null } ? Id : never;
}[OperationId];

export type Item<Id extends ListId> = Answer<Id> extends { data: (infer Each)[] } ? Each : never;

export type Document = Schemas['Document'];
export type SendCheck = Operations['sendDocument']['dryRunAnswer'];
export type UploadResults = Answer<'uploadFiles'>;
export type UploadedFile = UploadResults['files'][number];
export type Company = Schemas['Company'];
export type Peer = Schemas['Peer'];

type EventType = Schemas['Event']['type'];
type DocumentEventType = Extract<EventType, `document.${string}`>;

/** An entry of the feed, or a webhook call. Checking `type` narrows `data`. */
export type ValijaEvent = Omit<Schemas['Event'], 'type' | 'data'> &
  (
    | { type: DocumentEventType; data: Document & { contentUrl: string; contentBase64?: string } }
    | { type: Exclude<EventType, DocumentEventType>; data: Schemas['Event']['data'] }
  );
