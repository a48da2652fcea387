import { Building2, X } from 'lucide-react';
import { useId, useLayoutEffect, useRef, type ReactNode } from 'react';
import { CompanyName } from '../companies/company-name.js';
import { useSubjectCompany } from '../navigation/about-company.js';
import { common } from '../texts/common.js';
import { Button, IconButton } from './button.js';
import { useDialogs } from './dialog-host.js';
import { Form, type FormProps } from './form.js';

interface DialogProps {
  title: string;
  description?: ReactNode;
  wide?: boolean;
  children?: ReactNode;
}

/** The browser's own modal dialog, which holds the focus, closes on Escape and gives the focus back. */
export function Dialog({ title, description, wide, children }: DialogProps): ReactNode {
  const element = useRef<HTMLDialogElement>(null);
  const { close } = useDialogs();
  const companyId = useSubjectCompany();
  const titleId = useId();

  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();

    return () => dialog?.close();
  }, []);

  return (
    <dialog ref={element} className="dialog" data-wide={wide} aria-labelledby={titleId} onClose={close}>
      <div className="dialog-content stack">
        <div className="stack-tight">
          <h2 id={titleId}>{title}</h2>
          {companyId !== undefined && (
            <p className="dialog-company">
              <Building2 />
              <CompanyName id={companyId} />
            </p>
          )}
          {description && <p className="muted">{description}</p>}
        </div>
        {children}
      </div>
      <div className="dialog-close">
        <IconButton label={common.close} icon={X} onClick={close} />
      </div>
    </dialog>
  );
}

/** A form in a dialog. With no fields it is a confirmation, and the focus starts on the cancel button. */
export function FormDialog<Result>(props: DialogProps & FormProps<Result> & { cancelLabel?: string }): ReactNode {
  const { title, description, wide, cancelLabel = common.cancel, onDone, ...form } = props;
  const { close } = useDialogs();

  return (
    <Dialog title={title} description={description} wide={wide}>
      <Form
        {...form}
        otherButtons={<Button onClick={close}>{cancelLabel}</Button>}
        onDone={(result) => {
          close();
          onDone?.(result);
        }}
      />
    </Dialog>
  );
}

export function DialogButtons({ children }: { children?: ReactNode }): ReactNode {
  const { close } = useDialogs();

  return (
    <div className="row form-buttons">
      {children}
      <Button variant="primary" onClick={close}>
        {common.done}
      </Button>
    </div>
  );
}
