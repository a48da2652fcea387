/**
 * Makes a double click, or a held Enter key, count once. By the second press the first may be finished, so the second
 * would repeat it, or land on whatever has come into that place, such as the button that confirms or closes a dialog.
 * Controls inside an element with `data-repeats` are exempt.
 */
export function ignoreRepeatedPresses(): void {
  const ignore = (event: Event, controls: string): void => {
    const control = event.target instanceof Element && event.target.closest(controls);
    if (!control || control.closest('[data-repeats]')) return;

    event.preventDefault();
    event.stopPropagation();
  };

  addEventListener('click', (event) => event.detail > 1 && ignore(event, 'button, a, [role=option]'), true);
  addEventListener(
    'keydown',
    (event) => event.repeat && event.key === 'Enter' && ignore(event, 'button, a, input'),
    true,
  );
}
