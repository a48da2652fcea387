import { Search } from 'lucide-react';
import { useEffect, useRef, type ComponentProps, type ReactNode } from 'react';

const PAUSE_MS = 200;
const MAX_LENGTH = 200;

interface SearchBoxProps extends Omit<ComponentProps<'input'>, 'value'> {
  label: string;
  value: string | undefined;
  /** Called when the typing pauses. */
  onSearch: (text: string) => void;
}

export function SearchBox({ label, value = '', onSearch, ...rest }: SearchBoxProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<number>(undefined);
  /** What was passed to `onSearch`, and has not come back as `value` yet. */
  const asked = useRef<string[]>([]);

  // The value also changes from outside, by the back button or by clearing the filters. Only then is the text replaced:
  // when a search of its own comes back, the user may have typed on.
  useEffect(() => {
    const position = asked.current.indexOf(value);
    asked.current = position === -1 ? [] : asked.current.slice(position + 1);
    if (position !== -1 || !input.current) return;

    clearTimeout(timer.current);
    input.current.value = value;
  }, [value]);

  const search = (text: string): void => {
    asked.current.push(text);
    onSearch(text);
  };

  useEffect(() => () => clearTimeout(timer.current), []);

  return (
    <div className="search">
      <Search />
      <input
        ref={input}
        type="search"
        className="input"
        aria-label={label}
        placeholder={label}
        maxLength={MAX_LENGTH}
        autoComplete="off"
        onChange={({ target }) => {
          clearTimeout(timer.current);
          timer.current = window.setTimeout(() => search(target.value.trim()), PAUSE_MS);
        }}
        {...rest}
      />
    </div>
  );
}
