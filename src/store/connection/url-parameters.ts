/** Parameters by libpq's names, such as `host` and `sslmode`. */
export type UrlParameters = Map<string, string>;

/** Postgres's run-time settings, by their names in lower case. */
export type SessionSettings = Record<string, string>;

const URL_PARTS =
  /^postgres(?:ql)?:\/\/(?:(?<user>[^/?:]*)(?::(?<password>[^/?]*))?@)?(?<address>[^/?#]*)(?:\/(?<dbname>[^?#]*))?(?:\?(?<query>[^#]*))?(?:#.*)?$/;
const ADDRESS = /^(?:\[(?<ipv6>[^\]]+)\]|(?<name>[^:[\]]*))(?::(?<port>\d*))?$/;
const PARAMETER_NAME = /^[a-z_][\w.$]*$/i;
const ENCODING_ADVICE = 'In a user or a password, write / as %2F, ? as %3F and # as %23.';

export const ONE_HOST_ONLY = 'It names several hosts, and Valija connects to one. Use a name that follows the primary.';

/**
 * Takes a URL apart. A parameter of the query wins over the same part of the URL, as in libpq. `new URL` would not do,
 * since it refuses a user or a port without a host. No error repeats a value, which may be a piece of the password.
 */
export function parametersOf(url: string): UrlParameters {
  const parts = URL_PARTS.exec(url.replace(/(?<=[^/:])\/+$/, ''))?.groups;
  if (!parts) throw new Error('Expected a URL that starts with postgres:// or postgresql://.');

  const { user, password, address = '', dbname, query } = parts;
  if (address.includes(',')) throw new Error(ONE_HOST_ONLY);

  const place = ADDRESS.exec(address)?.groups;
  if (!place) throw new Error(`Expected host:port, with an IPv6 address in brackets. ${ENCODING_ADVICE}`);

  const named = { user, password, host: place.ipv6 ?? place.name, port: place.port, dbname };
  const parameters: UrlParameters = new Map(Object.entries(named).map(([name, text = '']) => [name, decoded(text)]));

  for (const [name, value] of new URLSearchParams(query)) {
    if (!PARAMETER_NAME.test(name)) throw new Error(`Expected name=value after the ?. ${ENCODING_ADVICE}`);
    if (value !== '' || !parameters.has(name)) parameters.set(name, value);
  }

  for (const [name, value] of parameters) {
    if (value.includes('\0')) throw new Error(`Its ${name} contains %00, which Postgres cannot take.`);
  }

  return parameters;
}

/** A text with a `%` that starts no escape was not encoded, and is taken as it is. */
function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/**
 * Splits libpq's `options` into settings (`-c name=value`, `--name=value`) and the other words. Some hosts route a
 * connection by such a word, as in `endpoint=…`.
 */
export function splitOptions(options: string): { settings: SessionSettings; otherWords: string } {
  const words = options.match(/(?:\\.|\S)+/gs) ?? [];
  const settings: SessionSettings = {};
  const others: string[] = [];

  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (!/^-[c-]/.test(word)) {
      others.push(word);
      continue;
    }

    const assignment = (word === '-c' ? (words.shift() ?? '') : word.slice(2)).replace(/\\(.)/gs, '$1');
    const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
    if (name === undefined) throw new Error('Expected options like -c name=value.');

    settings[name.replaceAll('-', '_').toLowerCase()] = value;
  }

  return { settings, otherWords: others.join(' ') };
}
