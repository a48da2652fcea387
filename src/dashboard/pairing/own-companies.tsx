import { Building2 } from 'lucide-react';
import { useState, type ComponentProps, type ReactNode } from 'react';
import type { Company, Peer } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { TranslatedError } from '../api/problems.js';
import { CompanyName, companyName } from '../companies/company-name.js';
import { useCompany, useFirstCompanies } from '../companies/use-companies.js';
import { peerName } from '../peers/peer-reference.js';
import { common } from '../texts/common.js';
import { joining, ownPairing } from '../texts/pairing/joining.js';
import type { Button } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Notice } from '../ui/notice.js';
import { OptionList, Picker, PICKER_PAGE_SIZE, type Picking } from '../ui/picker.js';
import { HolderNotice, PairedDialog, readReplaced, usePeerWithDevice, useTaxIdHolder } from './invitation-peers.js';

interface OwnCompanyProps {
  companyId: string;
  onAdded?: (peer: Peer) => void;
}

export function useReachesSeveralCompanies(): boolean {
  return (useFirstCompanies().data?.data.length ?? 0) > 1;
}

/** Renders nothing for a user who reaches no other company. */
export function OwnCompanyButton({
  companyId,
  onAdded,
  ...button
}: OwnCompanyProps & ComponentProps<typeof Button>): ReactNode {
  return (
    useReachesSeveralCompanies() && (
      <DialogButton icon={Building2} opens={<OwnCompanyDialog companyId={companyId} onAdded={onAdded} />} {...button}>
        {ownPairing.action}
      </DialogButton>
    )
  );
}

function OwnCompanyDialog({ companyId, onAdded }: OwnCompanyProps): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const [otherId, setOtherId] = useState<string>();

  const pair = (values: FormValues): Promise<Peer> => {
    if (otherId === undefined) throw new TranslatedError(ownPairing.choose);

    const body = { companyId: otherId, ...readReplacedPeers(values) };

    return valija.call('pairCompanies', { params: { id: companyId }, body });
  };

  return (
    <FormDialog
      title={ownPairing.title}
      description={ownPairing.help}
      submitLabel={ownPairing.submit}
      submit={pair}
      onDone={(peer) => {
        dialogs.open(<PairedDialog peer={peer} />);
        onAdded?.(peer);
      }}
    >
      <Picker
        label={ownPairing.other}
        chosen={otherId === undefined ? common.choose : <CompanyName id={otherId} />}
        onPick={setOtherId}
      >
        {(pick) => <OtherCompanies companyId={companyId} onPick={pick} />}
      </Picker>
      {otherId !== undefined && <PresentPeers companyId={companyId} otherId={otherId} />}
    </FormDialog>
  );
}

function OtherCompanies({ companyId, onPick }: Picking & { companyId: string }): ReactNode {
  const [q, setQ] = useState('');
  const query = { q, sort: 'name', limit: PICKER_PAGE_SIZE } as const;
  const { data: page, ...state } = useAnswer('listCompanies', { query }, { keepsLast: true });
  const data = page && { ...page, data: page.data.filter(({ id }) => id !== companyId) };

  return <OptionList search={q} onSearch={setQ} found={{ ...state, data }} nameOf={companyName} onPick={onPick} />;
}

/** The peers that each of the two has for the other already. `readReplacedPeers` reads which of them give way. */
export function PresentPeers({ companyId, otherId }: { companyId: string; otherId: string }): ReactNode {
  const company = useCompany(companyId).data;
  const other = useCompany(otherId).data;

  return company && other && <PeersOfBoth company={company} other={other} />;
}

export function readReplacedPeers(values: FormValues): { replacesPeerId?: string; othersReplacesPeerId?: string } {
  return { replacesPeerId: readReplaced(values), othersReplacesPeerId: values.text('othersReplaces') || undefined };
}

function PeersOfBoth({ company, other }: { company: Company; other: Company }): ReactNode {
  const peer = usePeerWithDevice(company.id, other.deviceId);
  const holder = useTaxIdHolder(company.id, other.taxId);
  const reverse = useTaxIdHolder(other.id, company.taxId);
  const isKept =
    reverse && reverse.channel !== 'email' && reverse.deviceId !== company.deviceId && !reverse.taxIdClaimed;

  return (
    <>
      {peer && <Notice tone="info">{joining.isPeer(peerName(peer))}</Notice>}
      {peer === null && holder && <HolderNotice holder={holder} replacesAtFirst />}
      {isKept && (
        <Notice tone="warning">{ownPairing.reverseHolder(company.name, other.name, peerName(reverse))}</Notice>
      )}
      {reverse?.channel === 'email' && (
        <Choice
          key={reverse.id}
          label={ownPairing.replaceReverse(other.name, peerName(reverse))}
          hint={ownPairing.replaceReverseHint(company.name, other.name)}
          name="othersReplaces"
          value={reverse.id}
          defaultChecked
        />
      )}
    </>
  );
}
