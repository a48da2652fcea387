/** A body that is sent as it is. A string is sent as UTF-8. */
export type Bytes = Blob | Uint8Array | ArrayBuffer | string;

export interface Route {
  method: string;
  /** With `{name}` for each parameter. */
  path: string;
  /** Needs no key, cookie or CSRF token. */
  isPublic?: true;
  /** Its body is a file, not JSON. */
  takesBytes?: true;
  /** Its answer is a file or text, not JSON. */
  givesBytes?: true;
}

export interface Target {
  params?: Record<string, unknown>;
  query?: Record<string, unknown>;
}

/** The path and the query. A query value that is null, undefined or empty is left out. */
export function pathOf({ path }: Route, { params = {}, query = {} }: Target): string {
  const filled = path.replace(/\{(\w+)\}/g, (_whole, name: string) => {
    const [text = ''] = textsOf(params[name]);

    // With these values the URL would be another route's: parsers resolve `.` and `..` even when they are encoded.
    if (['', '.', '..'].includes(text)) throw new TypeError(`${path} needs params.${name}, which is "${text}".`);

    return encodeURIComponent(text);
  });

  const pairs = Object.entries(query).flatMap(([name, value]) =>
    textsOf(value).map((text): [string, string] => [name, text]),
  );

  return pairs.length === 0 ? filled : `${filled}?${new URLSearchParams(pairs).toString()}`;
}

function textsOf(value: unknown): string[] {
  return [value]
    .flat()
    .filter((item) => item !== undefined && item !== null && item !== '')
    .map(String);
}
