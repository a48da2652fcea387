import type { SavedValues } from './saved-values.js';

/** What was typed into a form, in the shapes that the API takes. */
export class FormValues {
  private readonly data: FormData;
  private readonly saved: SavedValues;

  constructor(data: FormData, saved: SavedValues) {
    this.data = data;
    this.saved = saved;
  }

  /**
   * For a form that edits something. `read` makes the whole body, and `save` gets only the fields that the user has
   * changed, so that it cannot undo what someone else did to the others meanwhile. With no change, it is not called.
   * `merged` names the fields whose members the API changes one by one, so that they too are cut down.
   */
  async saveChanges<Body extends object, Result>(
    read: (values: FormValues) => Body,
    save: (changes: Partial<Body>) => Promise<Result>,
    merged: string[] = [],
  ): Promise<Result | undefined> {
    const changes = changesOf(read(new FormValues(this.saved.data, this.saved)), read(this), merged);
    if (Object.keys(changes).length === 0) return undefined;

    const result = await save(changes);
    this.saved.data = this.data;

    return result;
  }

  /** Untrimmed, for a password. */
  exact(name: string): string {
    return this.all(name)[0] ?? '';
  }

  text(name: string): string {
    return this.exact(name).trim();
  }

  textOrNull(name: string): string | null {
    return this.text(name) || null;
  }

  numberOrNull(name: string, scale = 1): number | null {
    return this.text(name) === '' ? null : Math.round(Number(this.text(name)) * scale);
  }

  /** Entries separated by line breaks, commas or spaces. */
  list(name: string): string[] {
    return this.text(name)
      .split(/[\s,]+/)
      .filter(Boolean);
  }

  has(name: string): boolean {
    return this.data.has(name);
  }

  all(name: string): string[] {
    return this.data.getAll(name).filter((value) => typeof value === 'string');
  }

  files(name: string): File[] {
    return this.data.getAll(name).filter((value) => value instanceof File);
  }

  file(name: string): File {
    const value = this.data.get(name);
    if (!(value instanceof File)) throw new Error(`The form has no file field named ${name}.`);

    return value;
  }
}

function changesOf<Body extends object>(before: Body, after: Body, merged: string[]): Partial<Body> {
  const earlier = new Map<string, unknown>(Object.entries(before));

  const changes = Object.entries(after)
    .filter(([name, value]) => JSON.stringify(value) !== JSON.stringify(earlier.get(name)))
    .map(([name, value]: [string, unknown]) =>
      merged.includes(name) ? [name, changesOf(earlier.get(name) ?? {}, value ?? {}, [])] : [name, value],
    );

  return Object.fromEntries(changes) as Partial<Body>;
}
