import { adviceFor, explainFieldFault, fieldFaultOf, type FieldFault } from '../api/field-faults.js';
import { TranslatedError } from '../api/problems.js';
import { formatCount } from '../formats/numbers.js';
import { formatCalendarDate } from '../formats/times.js';
import { fieldFaults } from '../texts/field-faults.js';

type Control = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

const CONTROLS = ':is(input, textarea, select)';

/** The browser's own messages are in the browser's language, which need not be the dashboard's, so forms use these. */
export function checkFields(form: HTMLFormElement): void {
  const control = form.querySelector<Control>(`${CONTROLS}:invalid`);

  if (control) throw pointAt(control, { field: control.name, advice: adviceOf(control) });
}

/** Rewords a refusal that names a field, if this form has an input of that name. */
export function inTermsOf(form: HTMLFormElement, error: unknown): unknown {
  const fault = fieldFaultOf(error);
  const named = (name = ''): Control | null => form.querySelector<Control>(`${CONTROLS}[name="${CSS.escape(name)}"]`);
  const control = fault && (named(fault.path) ?? named(fault.field));

  return control ? pointAt(control, fault) : error;
}

/** Unfolds and focuses the control, and returns an error that names it by its label. */
function pointAt(control: Control, fault: FieldFault): TranslatedError {
  control.closest('details')?.setAttribute('open', '');
  control.focus({ preventScroll: true });

  return new TranslatedError(explainFieldFault(fault, labelOf(control)));
}

function labelOf(control: Control): string | undefined {
  const label = control.closest('fieldset')?.querySelector('legend') ?? control.labels?.[0];
  if (!label) return control.ariaLabel ?? undefined;

  // Leaves out hints, and the word "optional".
  const copy = label.cloneNode(true) as HTMLElement;
  for (const aside of copy.querySelectorAll('small')) aside.remove();

  return copy.textContent.trim();
}

function adviceOf(control: Control): string {
  const { validity, type } = control;

  const bound = (attribute: string): string => {
    const value = control.getAttribute(attribute) ?? '';

    return type === 'date' ? formatCalendarDate(value) : formatCount(Number(value));
  };

  if (validity.badInput) return adviceFor('malformed', type);
  if (validity.valueMissing) return type === 'checkbox' ? fieldFaults.unticked : adviceFor('required', type);
  if (validity.customError) return control.validationMessage;
  if (validity.rangeUnderflow) return adviceFor('too_small', type, bound('min'));
  if (validity.rangeOverflow) return adviceFor('too_large', type, bound('max'));
  if (validity.tooShort) return adviceFor('too_short', type, bound('minlength'));
  if (validity.tooLong) return adviceFor('too_long', type, bound('maxlength'));

  return adviceFor('malformed', validity.stepMismatch ? 'wholeNumber' : type);
}
