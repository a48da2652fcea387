import { CircleAlert, CircleCheck, X } from 'lucide-react';
import { createContext, use, useCallback, useRef, useState, type ReactNode } from 'react';
import { common } from '../texts/common.js';
import { IconButton } from './button.js';

type ShowToast = (tone: 'good' | 'danger', text: string) => void;

const SHOWN_MS = { good: 5000, danger: 15_000 };
const MOST_SHOWN = 3;

const ToastContext = createContext<ShowToast | undefined>(undefined);

export function useToast(): ShowToast {
  const showToast = use(ToastContext);
  if (!showToast) throw new Error('There is no ToastHost above this component.');

  return showToast;
}

export function ToastHost({ children }: { children: ReactNode }): ReactNode {
  const [toasts, setToasts] = useState<{ id: number; tone: string; text: string }[]>([]);
  const lastId = useRef(0);

  const dismiss = useCallback((id: number) => setToasts((shown) => shown.filter((toast) => toast.id !== id)), []);

  const showToast = useCallback<ShowToast>(
    (tone, text) => {
      const id = ++lastId.current;

      setToasts((shown) => [...shown, { id, tone, text }].slice(-MOST_SHOWN));
      setTimeout(() => dismiss(id), SHOWN_MS[tone]);
    },
    [dismiss],
  );

  return (
    <ToastContext value={showToast}>
      {children}
      <div className="toasts" role="status" aria-atomic="false">
        {toasts.map(({ id, tone, text }) => (
          <div key={id} className="card toast" data-tone={tone}>
            {tone === 'good' ? <CircleCheck /> : <CircleAlert />}
            <span>{text}</span>
            <IconButton label={common.dismiss} icon={X} onClick={() => dismiss(id)} />
          </div>
        ))}
      </div>
    </ToastContext>
  );
}
