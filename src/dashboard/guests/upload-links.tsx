import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { usePaging } from '../navigation/paging.js';
import { guests } from '../texts/guests.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Choice, Choices } from '../ui/fields.js';
import { LinkList } from './link-list.js';
import { NewLinkDialog } from './new-link-dialog.js';

type Audience = keyof typeof guests.audiences;

export function UploadLinks({ companyId }: { companyId: string }): ReactNode {
  const { change } = useRights();
  const paging = usePaging('links');
  const list = useAnswer('listUploadLinks', { params: { id: companyId }, query: paging.query });

  const make = change && (
    <DialogButton icon={Plus} opens={<NewUploadLinkDialog companyId={companyId} />}>
      {guests.makeUpload}
    </DialogButton>
  );

  return (
    <Card title={guests.uploadLinks} description={guests.uploadHelp} actions={make} flush>
      <LinkList list={list} paging={paging} />
    </Card>
  );
}

function NewUploadLinkDialog({ companyId }: { companyId: string }): ReactNode {
  const valija = useValija();

  return (
    <NewLinkDialog
      title={guests.makeUpload}
      description={guests.makeUploadHelp}
      needsName
      create={(values, days) => {
        const body = { name: values.text('name'), audience: values.text('audience') as Audience, days };

        return valija.call('createUploadLink', { params: { id: companyId }, body });
      }}
    >
      <Choices label={guests.audience}>
        {Object.entries(guests.audiences).map(([audience, { name, help }]) => (
          <Choice
            key={audience}
            type="radio"
            label={name}
            hint={help}
            name="audience"
            value={audience}
            defaultChecked={audience === 'supplier'}
          />
        ))}
      </Choices>
    </NewLinkDialog>
  );
}
