import { createContext, Fragment, use, useCallback, useMemo, useState, type ReactNode } from 'react';
import { NavigationType, useLocation, useNavigationType } from 'react-router';
import { AboutCompany, useSubjectCompany } from '../navigation/about-company.js';

interface Dialogs {
  /** Takes the place of any dialog that is open. */
  open: (dialog: ReactNode) => void;
  close: () => void;
}

const DialogContext = createContext<Dialogs['open'] | undefined>(undefined);

/** A dialog is about the same company as the place that opens it. */
export function useDialogs(): Dialogs {
  const show = use(DialogContext);
  const companyId = useSubjectCompany();
  if (!show) throw new Error('There is no DialogHost above this component.');

  return useMemo(
    () => ({ open: (dialog) => show(<AboutCompany id={companyId}>{dialog}</AboutCompany>), close: () => show(null) }),
    [show, companyId],
  );
}

/** Dialogs are rendered here and not in the row that opened them, because a live update may remove that row. */
export function DialogHost({ children }: { children: ReactNode }): ReactNode {
  const location = useLocation();
  const navigationType = useNavigationType();
  const [shown, setShown] = useState({ dialog: null as ReactNode, serial: 0, location });

  const show = useCallback(
    (dialog: ReactNode) => setShown((before) => ({ ...before, dialog, serial: before.serial + 1 })),
    [],
  );

  // A dialog does not outlive the view that opened it. A view that only rewrites its URL, as a search does, stays.
  if (shown.location !== location) {
    const isSameView = navigationType === NavigationType.Replace && shown.location.pathname === location.pathname;

    setShown({ ...shown, dialog: isSameView ? shown.dialog : null, location });
  }

  return (
    <DialogContext value={show}>
      {children}
      <Fragment key={shown.serial}>{shown.dialog}</Fragment>
    </DialogContext>
  );
}
