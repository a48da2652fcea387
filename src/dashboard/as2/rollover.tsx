import { ArrowRight, Check, Minus, PenLine, Plus, Trash2, Undo2, Upload } from 'lucide-react';
import type { ReactNode } from 'react';
import { certificates, rollover } from '../texts/as2-identity.js';
import type { Appearance } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { TimelineItem } from '../ui/timeline.js';
import { DeleteCertificateDialog, ImportDialog, MakeDialog, SignWithDialog } from './certificate-dialogs.js';
import type { Identity } from './use-identity.js';

const DONE: Appearance = { tone: 'good', icon: Check };
const DUE: Appearance = { tone: 'info', icon: ArrowRight };
const LATER: Appearance = { tone: 'neutral', icon: Minus };

interface RolloverProps {
  companyId: string;
  identity: Identity;
  peers: number;
}

/** The step that is due follows from the certificates alone, so it survives a reload and is the same for every user. */
export function Rollover({ companyId, identity, peers }: RolloverProps): ReactNode {
  const [older, newer] = identity.certificates;
  const spare = newer?.signs ? older : newer;
  const due = newer === undefined ? 0 : newer.signs ? 2 : 1;

  const signing = spare && <SignWithDialog companyId={companyId} certificate={spare} peers={peers} />;
  const deleting = spare && <DeleteCertificateDialog companyId={companyId} certificate={spare} peers={peers} />;

  const steps = [
    {
      title: rollover.add,
      help: rollover.addHelp,
      actions: [
        { label: certificates.make, icon: Plus, opens: <MakeDialog companyId={companyId} /> },
        { label: certificates.import, icon: Upload, opens: <ImportDialog companyId={companyId} /> },
      ],
    },
    {
      title: rollover.switch,
      help: rollover.switchHelp,
      actions: [
        { label: certificates.signWith, icon: PenLine, opens: signing },
        { label: certificates.deleteNew, icon: Trash2, opens: deleting },
      ],
    },
    {
      title: rollover.remove,
      help: rollover.removeHelp,
      actions: [
        { label: certificates.deleteOld, icon: Trash2, opens: deleting },
        { label: certificates.signWithOld, icon: Undo2, opens: signing },
      ],
    },
  ];

  return (
    <Card title={rollover.title} description={rollover.help}>
      <ol className="timeline">
        {steps.map(({ title, help, actions }, index) => (
          <TimelineItem key={title} title={title} {...(index < due ? DONE : index === due ? DUE : LATER)}>
            <div className="stack-tight">
              <small>{help}</small>
              {index === due && (
                <div className="row">
                  {actions.map(({ label, icon, opens }) => (
                    <DialogButton key={label} small icon={icon} opens={opens}>
                      {label}
                    </DialogButton>
                  ))}
                </div>
              )}
            </div>
          </TimelineItem>
        ))}
      </ol>
    </Card>
  );
}
