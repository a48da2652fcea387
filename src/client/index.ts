export { NotDeliveredError, ValijaError } from './errors.js';
export type { Fetch } from './exchange.js';
export type {
  Answer,
  Arguments,
  Company,
  Document,
  Input,
  Item,
  ListId,
  OperationId,
  Peer,
  SendCheck,
  UploadedFile,
  UploadResults,
  ValijaEvent,
} from './operations.js';
export type { Bytes } from './route.js';
export type { Operations, Schemas } from './schema.js';
export type { Progress, UploadBody } from './upload.js';
export {
  Valija,
  type EventOptions,
  type SendInput,
  type UploadInput,
  type ValijaOptions,
  type WaitOptions,
} from './valija.js';
export { verifyWebhook, type WebhookCall } from './webhooks.js';
