import { Send } from 'lucide-react';
import { useState, type ComponentProps, type ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import type { Answer, Peer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { factsOf } from '../api/field-faults.js';
import { TranslatedError } from '../api/problems.js';
import { TaxIdField } from '../companies/tax-id-field.js';
import { AboutCompany } from '../navigation/about-company.js';
import type { Party } from '../peers/peer-fields.js';
import { PeerPicker } from '../peers/peer-picker.js';
import { peerName } from '../peers/peer-reference.js';
import { common } from '../texts/common.js';
import { inviting } from '../texts/pairing/inviting.js';
import { Button } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { Dialog } from '../ui/dialog.js';
import { Disclosure } from '../ui/disclosure.js';
import { Choice, Choices, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import { MadeInvitationDialog } from './invitation-made.js';
import { ListingChoices, readListing } from './invitation-listing.js';
import { HolderNotice, readReplaced, usePeer, useTaxIdHolder } from './invitation-peers.js';
import { JoinButton } from './join-dialog.js';

interface InviteProps {
  companyId: string;
  /** The mail peer whose place the partner takes. */
  replaces?: Peer;
  /** Whom the invitation is for, and the tax id that it expects. */
  party?: Party;
}

/** Renders nothing for a user who may not invite. `children` take the place of its label. */
export function InviteButton(props: InviteProps & ComponentProps<typeof Button>): ReactNode {
  const { companyId, replaces, party, children = inviting.invite, ...button } = props;

  return (
    useRights().change && (
      <AboutCompany id={companyId}>
        <DialogButton icon={Send} opens={<InviteDialog {...{ companyId, replaces, party }} />} {...button}>
          {children}
        </DialogButton>
      </AboutCompany>
    )
  );
}

export function InviteDialog(props: InviteProps): ReactNode {
  const { companyId, replaces, party } = props;
  const reach = useAnswer('getCompanyAddresses', { params: { id: companyId } });
  const name = replaces ? peerName(replaces) : party?.name;

  return (
    <Dialog title={name ? inviting.inviteNamed(name) : inviting.invite} description={inviting.help}>
      <Loaded from={reach}>{(known) => <InviteForm {...props} reach={known} />}</Loaded>
    </Dialog>
  );
}

function InviteForm({
  companyId,
  replaces,
  party,
  reach,
}: InviteProps & { reach: Answer<'getCompanyAddresses'> }): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const known = replaces ?? party;
  const [taxId, setTaxId] = useState(known?.taxId ?? '');
  const [pickedId, setPickedId] = useState<string>();
  const picked = usePeer(companyId, pickedId).data;
  const holder = useTaxIdHolder(companyId, taxId);
  const { defaultDays, maxDays } = LIMITS.invitations;

  const make = async (values: FormValues): Promise<{ made: Answer<'createInvitation'>; email?: string | null }> => {
    if (picked && picked.channel !== 'email') throw new TranslatedError(inviting.notMailPeer(peerName(picked)));

    const replacesPeerId = replaces?.id ?? pickedId ?? readReplaced(values);
    const replaced = [replaces, picked, holder].find((peer) => peer && peer.id === replacesPeerId);
    const body = {
      name: values.text('name') || undefined,
      expectedTaxId: values.text('taxId') || undefined,
      days: values.numberOrNull('days') ?? undefined,
      replacesPeerId,
      vouching: readListing(values, 'vouching'),
      addresses: readAddresses(values),
    };

    try {
      return {
        made: await valija.call('createInvitation', { params: { id: companyId }, body }),
        email: replaced?.email,
      };
    } catch (error) {
      if (factsOf(error).field !== 'replacesPeerId' || !replaced?.taxId) throw error;

      throw new TranslatedError(inviting.otherTaxId(peerName(replaced), replaced.taxId), { cause: error });
    }
  };

  return (
    <Form
      submitLabel={inviting.make}
      submit={make}
      onDone={({ made, email }) => dialogs.open(<MadeInvitationDialog made={made} email={email} />)}
      otherButtons={<Button onClick={dialogs.close}>{common.cancel}</Button>}
    >
      {reach.addresses.length === 0 && <NoAddress companyId={companyId} port={reach.ports[0]} />}
      {replaces && <Notice tone="info">{inviting.willReplace(peerName(replaces))}</Notice>}
      <TextField
        label={inviting.name}
        hint={inviting.nameHint}
        optional
        name="name"
        defaultValue={known?.name ?? ''}
        maxLength={LIMITS.nameLength}
      />
      <TaxIdField
        of={known}
        peersOf={companyId}
        label={inviting.expectedTaxId}
        hint={inviting.expectedTaxIdHint}
        optional
        onSettled={setTaxId}
      />
      {holder && !replaces && pickedId === undefined && <HolderNotice holder={holder} replacesAtFirst />}
      <Disclosure label={common.advanced}>
        <TextField label={inviting.days} name="days" type="number" min={1} max={maxDays} defaultValue={defaultDays} />
        {!replaces && (
          <PeerPicker
            channel="email"
            label={inviting.replaces}
            hint={inviting.replacesHint}
            companyId={companyId}
            none={inviting.replacesNone}
            value={pickedId}
            onPick={setPickedId}
          />
        )}
        <ListingChoices name="vouching" label={inviting.vouching} options={inviting.vouchings} />
      </Disclosure>
    </Form>
  );
}

/** Neither way on is chosen at first, so that nobody makes a code that leads nowhere without having read why. */
function NoAddress({ companyId, port }: { companyId: string; port: number | undefined }): ReactNode {
  const [isTyping, setIsTyping] = useState(false);
  const radio = { type: 'radio', name: 'reach', required: true };

  return (
    <>
      <Notice tone="warning" title={inviting.noAddress} actions={<JoinButton small companyId={companyId} />}>
        {inviting.noAddressHelp(port)}
      </Notice>
      <Choices label={inviting.inviteAnyway}>
        <Choice
          {...radio}
          label={inviting.typeAddress}
          hint={inviting.typeAddressHint}
          value="typed"
          onChange={() => setIsTyping(true)}
        />
        <Choice
          {...radio}
          label={inviting.withoutAddress}
          hint={inviting.withoutAddressHint}
          value="none"
          onChange={() => setIsTyping(false)}
        />
      </Choices>
      {isTyping && (
        <TextField
          label={inviting.address}
          name="addresses"
          className="input mono"
          placeholder={`tcp://gateway.example:${port ?? 22000}`}
          spellCheck={false}
          required
        />
      )}
    </>
  );
}

/** Undefined leaves the addresses to the gateway. */
function readAddresses(values: FormValues): string[] | undefined {
  if (!values.has('reach')) return undefined;
  if (values.text('reach') === 'none') return ['dynamic'];

  // People often have only "host:port", so add the scheme for them.
  return values.list('addresses').map((each) => (each.includes('://') ? each : `tcp://${each}`));
}
