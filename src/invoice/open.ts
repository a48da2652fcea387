import type { Contents } from './contents.js';
import { openEdifact } from './edifact/open-edifact.js';
import type { Syntax } from './sniff.js';
import { openXml } from './xml/open-xml.js';

/** Opens a document that is an invoice's own text, with nothing packed around it. Throws `Unreadable`. */
export function openText(syntax: Syntax, bytes: Buffer): Contents {
  return syntax === 'xml' ? openXml(bytes) : openEdifact(bytes);
}
