import { useEffect, useRef, type ReactNode } from 'react';
import { Link } from '../navigation/link.js';

export interface Tab {
  to: string;
  label: string;
  isCurrent: boolean;
}

export function Tabs({ label, tabs }: { label: string; tabs: Tab[] }): ReactNode {
  const strip = useRef<HTMLElement>(null);
  const labels = tabs.map((tab) => `${tab.label} ${tab.isCurrent}`).join();

  // On a phone the tabs scroll sideways, and the current one may be out of sight.
  useEffect(() => {
    const current = strip.current?.querySelector('[aria-current]')?.getBoundingClientRect();
    const frame = strip.current?.getBoundingClientRect();

    if (current && frame)
      strip.current?.scrollBy({ left: (current.left + current.right - frame.left - frame.right) / 2 });
  }, [labels]);

  return (
    <nav ref={strip} className="tabs" aria-label={label}>
      {tabs.map((tab) => (
        <Link key={tab.label} to={tab.to} aria-current={tab.isCurrent ? 'page' : undefined}>
          {tab.label}
        </Link>
      ))}
    </nav>
  );
}
