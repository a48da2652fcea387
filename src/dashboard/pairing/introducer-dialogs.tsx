import { useState, type ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { TranslatedError } from '../api/problems.js';
import { peerName, peerParams } from '../peers/peer-reference.js';
import { removesMorePeers, useRemovalPreview } from '../peers/removal-preview.js';
import { common } from '../texts/common.js';
import { introducers, trusting } from '../texts/pairing/introducers.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';

/** Makes a peer an introducer, or changes the options of one. */
export function TrustDialog({ peer }: { peer: Peer }): ReactNode {
  const valija = useValija();
  const isNew = !peer.introducer;

  const save = (values: FormValues): Promise<Peer> =>
    valija.call('changePeer', {
      params: peerParams(peer),
      body: {
        ...(isNew && { introducer: true }),
        skipIntroductionRemovals: values.has('skipIntroductionRemovals'),
      },
    });

  return (
    <FormDialog
      title={(isNew ? trusting.startTitle : trusting.optionsTitle)(peerName(peer))}
      description={trusting.help}
      submitLabel={isNew ? trusting.start : common.save}
      submit={save}
      success={common.saved}
    >
      <Choice
        label={trusting.skipRemovals}
        name="skipIntroductionRemovals"
        defaultChecked={peer.skipIntroductionRemovals}
      />
      {peer.introducedBy !== null && <Notice tone="neutral">{introducers.adopts}</Notice>}
    </FormDialog>
  );
}

export function DistrustDialog({ peer }: { peer: Peer }): ReactNode {
  const valija = useValija();
  const preview = useRemovalPreview(peer);
  const [keepsAll, setKeepsAll] = useState(false);

  const distrust = async (): Promise<Peer> => {
    if (!keepsAll && removesMorePeers(preview.data, (await preview.refetch({ throwOnError: true })).data))
      throw new TranslatedError(introducers.moreMeanwhile);

    const body = { introducer: false, ...(keepsAll && { skipIntroductionRemovals: true }) };

    return valija.call('changePeer', { params: peerParams(peer), body });
  };

  return (
    <FormDialog
      title={trusting.stopTitle(peerName(peer))}
      description={trusting.stopHelp}
      danger
      submitLabel={trusting.stop}
      submit={distrust}
      success={common.saved}
    >
      <Loaded from={preview}>
        {({ introducedPeers }) => (
          <>
            <IntroducedPeersNotice count={keepsAll ? 0 : introducedPeers} />
            {introducedPeers > 0 && (
              <Choice
                label={trusting.keepAll}
                checked={keepsAll}
                onChange={({ target }) => setKeepsAll(target.checked)}
              />
            )}
          </>
        )}
      </Loaded>
    </FormDialog>
  );
}

/** How many peers go with an introducer. */
export function IntroducedPeersNotice({ count }: { count: number }): ReactNode {
  return count === 0 ? (
    <Notice tone="neutral">{introducers.noneWillGo}</Notice>
  ) : (
    <Notice tone="warning" title={introducers.willGo(count)} />
  );
}
