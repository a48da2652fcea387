import { ClipboardPaste } from 'lucide-react';
import { useState, type ComponentProps, type ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import type { Answer, Peer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { TranslatedError } from '../api/problems.js';
import { CompanyPicker } from '../companies/company-picker.js';
import { useCompany } from '../companies/use-companies.js';
import { AboutCompany } from '../navigation/about-company.js';
import { peerName } from '../peers/peer-reference.js';
import { common } from '../texts/common.js';
import { joining } from '../texts/pairing/joining.js';
import { problems } from '../texts/problems.js';
import { words } from '../texts/words.js';
import { Button } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { Dialog, FormDialog } from '../ui/dialog.js';
import { Disclosure } from '../ui/disclosure.js';
import { Fact, Facts } from '../ui/facts.js';
import { Choice, TextArea } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { ExactTime } from '../ui/time.js';
import { ListingChoices, readListing } from './invitation-listing.js';
import { HolderNotice, readReplaced, usePeer } from './invitation-peers.js';
import { JoinOutcomeDialog, listRefusals, type Accepted } from './join-outcome.js';
import { useReachesSeveralCompanies } from './own-companies.js';

interface JoinProps {
  /** The company that joins, unless the user chooses another. */
  companyId?: string;
  /** Called if the peer was made for that company. Its inviter may not have answered yet. */
  onAdded?: (peer: Peer) => void;
}

interface Pasted {
  companyId: string;
  code: string;
  preview: Answer<'previewInvitation'>;
}

/** Renders nothing for a user who may not accept a code. */
export function JoinButton(props: JoinProps & ComponentProps<typeof Button>): ReactNode {
  const { companyId, onAdded, children = joining.paste, ...button } = props;

  return (
    useRights().change && (
      <DialogButton icon={ClipboardPaste} opens={<JoinDialog companyId={companyId} onAdded={onAdded} />} {...button}>
        {children}
      </DialogButton>
    )
  );
}

/** `before` is what was given before going back from the next step. */
function JoinDialog({ before, ...props }: JoinProps & { before?: Pasted }): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const [companyId, setCompanyId] = useState(before?.companyId ?? props.companyId);
  const hasChoice = useReachesSeveralCompanies() || props.companyId === undefined;

  const read = async (values: FormValues): Promise<Pasted> => {
    if (companyId === undefined) throw new TranslatedError(joining.chooseCompany);

    const code = values.text('code');
    const preview = await valija.call('previewInvitation', { params: { id: companyId }, body: { code } });
    if (preview.expired) throw new TranslatedError(problems.invitation_expired);

    return { companyId, code, preview };
  };

  const confirm = (pasted: Pasted): void =>
    dialogs.open(
      <AboutCompany id={pasted.companyId}>
        <ConfirmDialog
          {...pasted}
          onAdded={pasted.companyId === props.companyId ? props.onAdded : undefined}
          back={<JoinDialog {...props} before={pasted} />}
        />
      </AboutCompany>,
    );

  return (
    <AboutCompany id={companyId}>
      <FormDialog
        title={joining.paste}
        description={joining.pasteHelp}
        submitLabel={joining.continue}
        submit={read}
        onDone={confirm}
      >
        <TextArea
          label={joining.code}
          hint={joining.codeHint}
          name="code"
          className="input mono"
          rows={4}
          defaultValue={before?.code}
          maxLength={LIMITS.invitations.textLength}
          spellCheck={false}
          required
        />
        {hasChoice && <CompanyPicker label={joining.company} value={companyId} onPick={setCompanyId} />}
      </FormDialog>
    </AboutCompany>
  );
}

function ConfirmDialog(props: Pasted & Pick<JoinProps, 'onAdded'> & { back: ReactNode }): ReactNode {
  const { companyId, code, preview, onAdded, back } = props;
  const { deviceId, name, taxId, expiresAt, peer, taxIdHolder } = preview;
  const valija = useValija();
  const dialogs = useDialogs();
  const company = useCompany(companyId).data;

  // A company that is a peer already takes no other peer's place.
  const holder = usePeer(companyId, peer ? undefined : taxIdHolder?.id).data;

  const accept = async (values: FormValues): Promise<Accepted> => {
    const earlierRefusals = await listRefusals(valija, companyId);
    const body = {
      code,
      confirmTaxId: values.has('confirmTaxId') || undefined,
      replacesPeerId: readReplaced(values),
      introducer: values.has('introducer') || undefined,
      visibility: readListing(values, 'visibility'),
    };

    return { peer: await valija.call('acceptInvitation', { params: { id: companyId }, body }), earlierRefusals };
  };

  const showOutcome = (accepted: Accepted): void => {
    dialogs.open(
      <JoinOutcomeDialog
        {...accepted}
        pasteAnother={<JoinButton companyId={companyId}>{joining.pasteNew}</JoinButton>}
      />,
    );
    onAdded?.(accepted.peer);
  };

  return (
    <Dialog title={joining.title(peerName(preview))} description={joining.ownWord}>
      <Form
        submitLabel={joining.accept}
        submit={accept}
        onDone={showOutcome}
        otherButtons={<DialogButton opens={back}>{joining.back}</DialogButton>}
      >
        <Facts>
          <Fact label={joining.company} wide>
            {company && <strong>{[company.name, company.taxId].filter(Boolean).join(' · ')}</strong>}
          </Fact>
          <Fact label={joining.saysName}>{name && <bdi>{name}</bdi>}</Fact>
          <Fact label={joining.saysTaxId}>{taxId ?? common.none}</Fact>
          <Fact label={words.deviceId} wide>
            <code>{deviceId}</code>
          </Fact>
          <Fact label={joining.validUntil}>
            <ExactTime at={expiresAt} />
          </Fact>
        </Facts>
        {peer && <Notice tone="info">{joining.isPeer(peerName({ name: peer.name, deviceId }))}</Notice>}
        {holder && <HolderNotice holder={holder} />}
        {taxId !== null && (
          <Choice label={joining.confirmTaxId(taxId)} hint={joining.confirmTaxIdHint} name="confirmTaxId" />
        )}
        <Disclosure label={joining.trust}>
          <Choice label={joining.introducer} hint={joining.introducerHint} name="introducer" />
          <ListingChoices name="visibility" label={joining.visibility} options={joining.visibilities} />
        </Disclosure>
      </Form>
    </Dialog>
  );
}
