/** A form's values as they were when it opened or was last saved, which tells what the user has changed since. */
export class SavedValues {
  data = new FormData();

  /** Each text input's `defaultValue` at the last render. */
  private readonly defaults = new WeakMap<HTMLInputElement, string>();
  private form: HTMLFormElement | undefined;

  /** Call after each render. When the gateway's value for an input changes, the input follows unless it was edited. */
  follow(form: HTMLFormElement): void {
    if (this.form !== form) this.data = new FormData(form);
    this.form = form;

    for (const input of form.querySelectorAll('input')) {
      if (['checkbox', 'radio', 'file', 'hidden'].includes(input.type)) continue;

      const { name, value, defaultValue } = input;
      const isNews = defaultValue !== (this.defaults.get(input) ?? defaultValue);
      const follows = isNews && value === this.data.get(name);

      // The browser lets an input follow its default by itself, unnoticed here, until its value has once been set.
      if (follows || !this.defaults.has(input)) input.value = follows ? defaultValue : value;
      if (follows) this.data.set(name, defaultValue);

      this.defaults.set(input, defaultValue);
    }
  }
}
