/** An OpenAPI document with each reference replaced by its schema, and the known values of an answer as an `enum`. */
export function inlined(description) {
  const resolve = (value) => {
    if (Array.isArray(value)) return value.map(resolve);
    if (typeof value !== 'object' || value === null) return value;

    const { $ref, anyOf, 'x-extensible-enum': known, ...rest } = value;

    if ($ref) return { ...resolve(description.components.schemas[$ref.split('/').at(-1)]), ...rest };
    if (anyOf) return { ...resolve(anyOf[0]), type: ['object', 'null'], ...rest };
    if (known) return { ...rest, enum: Array.isArray(rest.type) ? [...known, null] : known };

    return Object.fromEntries(Object.entries(rest).map(([name, member]) => [name, resolve(member)]));
  };

  return resolve(description);
}
