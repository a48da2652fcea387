const MAX_ADDRESS_LENGTH = 254;
const MAX_LOCAL_LENGTH = 64;

const ATOM = "[a-z0-9!#$%&'*+/=?^_`{|}~-]+";
const LABEL = '[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?';
const MAILBOX = new RegExp(`^${ATOM}(?:\\.${ATOM})*@${LABEL}(?:\\.${LABEL})+$`, 'i');

/** One plain ASCII mailbox, trimmed and in lower case. Nothing for a list, a display name or anything else. */
export function emailAddressOf(text: string): string | undefined {
  const address = text.trim();
  if (address.length > MAX_ADDRESS_LENGTH || address.indexOf('@') > MAX_LOCAL_LENGTH) return undefined;

  return MAILBOX.test(address) ? address.toLowerCase() : undefined;
}
