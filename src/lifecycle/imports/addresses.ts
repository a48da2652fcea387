/** `host:port`, a host name with a dot, or an IPv4 address. A word alone is left out: it may be part of a street's name. */
const HOST_AND_PORT = /^(?:\[[^\]]+\]|(?=[^:]*[a-z.])[\w.-]+):\d{1,5}$/i;
const HOST = /^(?:(?:[\w-]+\.)+[a-z]{2,}|\d{1,3}(?:\.\d{1,3}){3})$/i;

/** The addresses in a cell, with the scheme that people leave out. They are not checked here. */
export function addressesIn(cell: string): string[] {
  return cell
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map((each) => (HOST_AND_PORT.test(each) || HOST.test(each) ? `tcp://${each}` : each))
    .map((each) => (/^dynamic$/i.test(each) ? 'dynamic' : each));
}
