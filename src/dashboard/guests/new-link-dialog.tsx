import type { ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import type { Answer } from '../../client/index.js';
import { common } from '../texts/common.js';
import { guests } from '../texts/guests.js';
import { Copyable } from '../ui/copy.js';
import { useDialogs } from '../ui/dialog-host.js';
import { Dialog, DialogButtons, FormDialog } from '../ui/dialog.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Notice } from '../ui/notice.js';
import { QrCode } from '../ui/qr-code.js';

type NewLink = Answer<'createGuestLink'>;

interface NewLinkDialogProps {
  title: string;
  description: string;
  needsName?: boolean;
  create: (values: FormValues, days: number) => Promise<NewLink>;
  children?: ReactNode;
}

export function NewLinkDialog({ title, description, needsName, create, children }: NewLinkDialogProps): ReactNode {
  const dialogs = useDialogs();
  const { defaultDays, maxDays } = LIMITS.guestLinks;

  return (
    <FormDialog
      title={title}
      description={description}
      submitLabel={guests.make}
      submit={(values) => create(values, Number(values.text('days')))}
      onDone={(link) => dialogs.open(<MadeLinkDialog link={link} />)}
    >
      <TextField
        label={guests.name}
        hint={guests.nameHint}
        name="name"
        optional={!needsName}
        maxLength={LIMITS.nameLength}
      />
      {children}
      <TextField label={guests.days} name="days" type="number" min={1} max={maxDays} defaultValue={defaultDays} />
    </FormDialog>
  );
}

function MadeLinkDialog({ link: { url, isLocal } }: { link: NewLink }): ReactNode {
  return (
    <Dialog title={guests.made} description={guests.madeHelp}>
      <Copyable label={guests.link}>{url}</Copyable>
      <div className="link-code">
        <QrCode label={guests.qrCode} text={url} />
      </div>
      {isLocal && <Notice tone="warning">{guests.isLocal}</Notice>}
      <Notice tone="warning">{common.shownOnce}</Notice>
      <DialogButtons />
    </Dialog>
  );
}
