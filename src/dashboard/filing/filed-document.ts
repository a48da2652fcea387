// What can be typed or discarded. The gateway decides by the same rules.
import { useQueryClient } from '@tanstack/react-query';
import type { Document } from '../../client/index.js';

export const TYPING_PARAMETER = 'typing';

const NOT_TYPEABLE: string[] = ['discarded', 'invoice_status', 'status_refused'];

export function typingPath(id: string): string {
  return `/documents/${id}?${TYPING_PARAMETER}=true`;
}

export function isTypeableReason(reason: Document['noInvoiceReason']): boolean {
  return reason !== null && !NOT_TYPEABLE.includes(reason.code);
}

export function isTyped({ invoices }: Document): boolean {
  return invoices?.[0]?.format === 'typed';
}

export function isDiscarded({ noInvoiceReason }: Document): boolean {
  return noInvoiceReason?.code === 'discarded';
}

/** An upload, or a file that came by mail. */
export function hasNoTransport({ channel, mailId }: Document): boolean {
  return channel === 'upload' || mailId !== null;
}

export function isPhoto({ contentType, filename }: Document): boolean {
  return (
    /^image\/(jpe?g|png|gif|webp|avif|bmp|hei[cf]|tiff)\b/i.test(contentType) ||
    /\.(jpe?g|png|gif|webp|avif|bmp|hei[cf]|tiff?)$/i.test(filename ?? '')
  );
}

/** Shows a change's answer at once. The cards of an invoice that is gone would otherwise ask for it once more. */
export function useShowChanged(): (document: Document) => void {
  const queries = useQueryClient();

  return (document) => void queries.setQueryData(['getDocument', { params: { id: document.id } }], document);
}
