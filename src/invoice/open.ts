import type { Contents } from './contents.js';
import { openEdifact } from './edifact/open-edifact.js';
import type { Syntax } from './sniff.js';
import { openBareXml } from './xml/open-xml.js';

/** Opens an invoice's own text. Null if it is signed or wraps files, which is work for a process. Throws `Unreadable`. */
export function openText(syntax: Syntax, bytes: Buffer): Contents | null {
  return syntax === 'xml' ? openBareXml(bytes) : openEdifact(bytes);
}
