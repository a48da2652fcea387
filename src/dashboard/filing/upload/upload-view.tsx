import { useQueryClient } from '@tanstack/react-query';
import { useEffect, useState, type ReactNode } from 'react';
import { NoCompanies } from '../../companies/companies-view.js';
import { CompanyPicker } from '../../companies/company-picker.js';
import { useCurrentCompanyId, useFirstCompanies, useEveryCompany } from '../../companies/use-companies.js';
import { formatCount } from '../../formats/numbers.js';
import { useSwitchCompany } from '../../navigation/scope.js';
import { uploading } from '../../texts/filing.js';
import { invoices } from '../../texts/invoices.js';
import { words } from '../../texts/words.js';
import { Button } from '../../ui/button.js';
import { Card } from '../../ui/card.js';
import { DialogButton } from '../../ui/dialog-button.js';
import { DropZone } from '../../ui/drop-zone.js';
import { Choice, Field, Select } from '../../ui/fields.js';
import { Page } from '../../ui/page.js';
import { Loaded } from '../../ui/states.js';
import { useToast } from '../../ui/toasts.js';
import { UntypedNotice } from '../typing/untyped-files.js';
import { ChooseCompanyDialog } from './choose-company-dialog.js';
import { isBusy, isWorthRetrying, needsAttention, problemCodeOf, stateOf, type State } from './dropped-file.js';
import { DroppedItem } from './dropped-item.js';
import { useDroppedFiles, useFilingList } from './filing-host.js';

const MOST_WAITING = 2000;
const SHOWN_AT_A_TIME = 25;

export function UploadView(): ReactNode {
  const first = useFirstCompanies();
  const companyId = useCurrentCompanyId();

  return (
    <div className="single-column stack">
      <Page title={uploading.title} description={uploading.description}>
        <Card>
          <Loaded from={first}>
            {({ data }) => (data.length === 0 ? <NoCompanies /> : <Dropping companyId={companyId} />)}
          </Loaded>
        </Card>
        <UntypedNotice companyId={companyId} />
        <Results />
      </Page>
    </div>
  );
}

function Dropping({ companyId }: { companyId: string | undefined }): ReactNode {
  const list = useFilingList();
  const showToast = useToast();
  const switchCompany = useSwitchCompany();
  const hasOneCompany = useEveryCompany().data?.total === 1;
  const [direction, setDirection] = useState<'inbound' | 'outbound'>('inbound');
  const [keepsZip, setKeepsZip] = useState(false);

  const add = (files: File[]): void => {
    if (list.all().filter(isBusy).length + files.length > MOST_WAITING) {
      showToast('danger', uploading.tooMany(formatCount(MOST_WAITING)));
    } else {
      list.add(files, { companyId, direction, unpack: !keepsZip, strict: true });
    }
  };

  return (
    <>
      <div className="field-grid">
        <CompanyPicker
          label={words.company}
          none={hasOneCompany ? undefined : uploading.byTaxId}
          value={companyId}
          onPick={switchCompany}
        />
        <Field label={uploading.direction}>
          {(control) => (
            <Select
              {...control}
              options={uploading.directions}
              value={direction}
              onChange={({ target }) => setDirection(target.value === 'outbound' ? 'outbound' : 'inbound')}
            />
          )}
        </Field>
      </div>
      <Choice label={uploading.keepsZip} checked={keepsZip} onChange={({ target }) => setKeepsZip(target.checked)} />
      <DropZone label={uploading.drop} hint={uploading.dropHint} multiple onFiles={add} />
    </>
  );
}

/** Files that need the user come first. */
function Results(): ReactNode {
  const list = useFilingList();
  const files = useDroppedFiles();
  const queries = useQueryClient();
  const [shown, setShown] = useState(SHOWN_AT_A_TIME);
  const isUploading = files.some(isBusy);

  useEffect(() => {
    if (isUploading) return () => void queries.invalidateQueries({ queryKey: ['countDocuments'] });
  }, [isUploading, queries]);

  if (files.length === 0) return null;

  const listed = [...files.filter(needsAttention), ...files.filter((file) => !needsAttention(file))];
  const unplaced = files.filter((file) => problemCodeOf(file) === 'unknown_company');
  const failed = files.filter(isWorthRetrying);
  const byState = Map.groupBy(files, stateOf);

  const counts = (Object.keys(uploading.counts) as State[]).flatMap((state) => {
    const count = byState.get(state)?.length;

    return count === undefined ? [] : uploading.counts[state](count);
  });

  return (
    <div className="stack-tight">
      <div className="row spread">
        <strong role="status">{counts.join(' · ')}</strong>
        <div className="row">
          {unplaced.length > 1 && (
            <DialogButton small opens={<ChooseCompanyDialog files={unplaced} />}>
              {uploading.chooseForAll(unplaced.length)}
            </DialogButton>
          )}
          {failed.length > 1 && (
            <Button small onClick={() => list.uploadAgain(failed)}>
              {uploading.retryAll(failed.length)}
            </Button>
          )}
          {isUploading ? (
            <Button small onClick={() => list.stop()}>
              {uploading.stop}
            </Button>
          ) : (
            <Button small onClick={() => list.remove(files)}>
              {uploading.clear}
            </Button>
          )}
        </div>
      </div>
      <ul className="card items uploads" aria-label={uploading.files}>
        {listed.slice(0, shown).map((file) => (
          <DroppedItem key={file.id} file={file} />
        ))}
      </ul>
      {listed.length > shown && (
        <Button onClick={() => setShown(shown + SHOWN_AT_A_TIME)}>{invoices.showMore(listed.length - shown)}</Button>
      )}
    </div>
  );
}
