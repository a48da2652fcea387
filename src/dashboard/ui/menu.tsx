import { Ellipsis, type LucideIcon } from 'lucide-react';
import type { KeyboardEvent, ReactNode } from 'react';
import { common } from '../texts/common.js';
import { IconButton } from './button.js';
import { useDialogs } from './dialog-host.js';
import { Popover, type Trigger } from './popover.js';

export interface MenuEntry {
  label: string;
  icon: LucideIcon;
  danger?: boolean;
  opens?: ReactNode;
  run?: () => void;
}

/** `false` stands for an entry that does not apply, or that this user may not use. */
export type MenuEntries = (MenuEntry | false)[];

export function Menu(props: { entries: MenuEntries; trigger: (attributes: Trigger) => ReactNode }): ReactNode {
  const dialogs = useDialogs();
  const entries = props.entries.filter((entry) => entry !== false);
  if (entries.length === 0) return null;

  return (
    <Popover align="end" trigger={props.trigger}>
      {(close) => (
        <div role="menu" onKeyDown={moveFocus}>
          {entries.map(({ label, icon: Icon, danger, opens, run }) => (
            <button
              key={label}
              type="button"
              role="menuitem"
              className="menu-item"
              data-danger={danger}
              onClick={() => {
                close();
                run?.();
                if (opens) dialogs.open(opens);
              }}
            >
              <Icon />
              {label}
            </button>
          ))}
        </div>
      )}
    </Popover>
  );
}

/** The "…" menu. For a table row, `of` names the row for screen readers. Without `of`, it is the page's menu. */
export function MoreMenu({ of, entries }: { of?: string; entries: MenuEntries }): ReactNode {
  const look = of === undefined ? { variant: undefined, small: undefined } : {};
  const label = of === undefined ? common.moreActions : common.actionsFor(of);

  return (
    <Menu
      entries={entries}
      trigger={(attributes) => (
        <IconButton label={label} icon={Ellipsis} aria-haspopup="menu" {...look} {...attributes} />
      )}
    />
  );
}

function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  const items = [...event.currentTarget.querySelectorAll('button')];
  const current = items.findIndex((item) => item === document.activeElement);
  const targets: Record<string, number | undefined> = {
    ArrowDown: current + 1,
    ArrowUp: current - 1,
    Home: 0,
    End: -1,
  };
  const target = targets[event.key];
  if (target === undefined) return;

  event.preventDefault();
  items.at(target % items.length)?.focus();
}
