import { createContext, Fragment, use, useMemo, useState, type ReactNode } from 'react';
import { useLocation } from 'react-router';

interface Dialogs {
  /** Takes the place of any dialog that is open. */
  open: (dialog: ReactNode) => void;
  close: () => void;
}

const DialogContext = createContext<Dialogs | undefined>(undefined);

export function useDialogs(): Dialogs {
  const dialogs = use(DialogContext);
  if (!dialogs) throw new Error('There is no DialogHost above this component.');

  return dialogs;
}

/** Dialogs are rendered here and not in the row that opened them, because a live update may remove that row. */
export function DialogHost({ children }: { children: ReactNode }): ReactNode {
  const { pathname } = useLocation();
  const [shown, setShown] = useState({ dialog: null as ReactNode, serial: 0, pathname });

  const dialogs = useMemo(() => {
    const open = (dialog: ReactNode): void => setShown((before) => ({ ...before, dialog, serial: before.serial + 1 }));

    return { open, close: () => open(null) };
  }, []);

  if (shown.pathname !== pathname) setShown({ ...shown, dialog: null, pathname });

  return (
    <DialogContext value={dialogs}>
      {children}
      <Fragment key={shown.serial}>{shown.dialog}</Fragment>
    </DialogContext>
  );
}
