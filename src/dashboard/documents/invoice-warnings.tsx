import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { ConfirmTaxIdDialog } from '../pairing/claims.js';
import { invoices, type Invoice } from '../texts/invoices.js';
import { claims } from '../texts/pairing/claims.js';
import { confirming, explainWarning } from '../texts/warnings.js';
import { Button, ButtonLink } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import type { DocumentWithPeer } from './document-peer.js';
import { correspondentOf, peerOfDocument } from './naming.js';
import { WarningNotice } from './warning-notice.js';

type Props = DocumentWithPeer & { invoice: Invoice; index: number };

/** An invoice's warnings, each with the way to settle it if there is one. */
export function InvoiceWarnings(props: Props): ReactNode {
  const { document, invoice } = props;
  const maySettle = useRights().change;

  return (
    <>
      {invoice.cancelledBy !== null && <CancelledNotice by={invoice.cancelledBy} isPaid={invoice.status === 'paid'} />}
      {invoice.warnings.map((warning) => (
        <WarningNotice
          key={warning.code}
          {...explainWarning(warning, document.direction)}
          documentId={warning.documentId}
          isGrave={warning.code === 'account_changed'}
          actions={
            maySettle &&
            ((warning.code === 'account_changed' && <ConfirmAccount {...props} accounts={warning.facts.accounts} />) ||
              (warning.code === 'seller_unverified' && (
                <ConfirmSeller {...props} isClaim={warning.facts.cause === 'claimed_tax_id'} />
              )))
          }
        />
      ))}
      {invoice.confirmedAccounts.length > 0 && <ConfirmedAccounts {...props} mayWithdraw={maySettle} />}
    </>
  );
}

function CancelledNotice({ by, isPaid }: { by: string; isPaid: boolean }): ReactNode {
  const view = (
    <ButtonLink small to={`/documents/${by}`}>
      {invoices.viewCancellation}
    </ButtonLink>
  );

  return (
    <Notice tone={isPaid ? 'warning' : 'neutral'} title={invoices.cancelled} actions={view}>
      {isPaid ? invoices.cancelledButPaid : invoices.cancelledHelp}
    </Notice>
  );
}

function ConfirmSeller({ document, peer, invoice, index, isClaim }: Props & { isClaim: boolean }): ReactNode {
  const { id, companyId, peerName: name, peerDeviceId: deviceId } = document;
  const { sellerName, sellerTaxId } = invoice;
  const isUnproved = document.proof === 'none';
  const valija = useValija();
  const confirm = (recordTaxId: boolean): Promise<unknown> =>
    valija.call('confirmSeller', { params: { id, index }, body: { recordTaxId } });
  const record = useChange(() => confirm(true), { success: confirming.recorded });

  const dialog = (
    <FormDialog
      title={confirming.sellerTitle(sellerName ?? sellerTaxId ?? '')}
      description={confirming.sellerHelp}
      submitLabel={confirming.seller}
      submit={() => confirm(false)}
      success={confirming.sellerDone}
    >
      {isUnproved && (
        <Notice tone="warning" title={confirming.saysItIsFrom(document.peerAddress ?? correspondentOf(document))}>
          {confirming.askTheSeller}
        </Notice>
      )}
    </FormDialog>
  );

  return (
    <>
      {/* A forger must not be able to choose a peer's tax id. */}
      {!isUnproved && peer?.taxId === null && sellerTaxId !== null && (
        <Button small busy={record.busy} onClick={() => record.run()}>
          {confirming.recordTaxId(sellerTaxId, peerOfDocument(document))}
        </Button>
      )}
      {!isUnproved && isClaim && sellerTaxId !== null && peer?.taxId && (
        <DialogButton
          small
          opens={
            <ConfirmTaxIdDialog
              peer={{ ...peer, companyId, name, deviceId }}
              taxId={peer.taxId}
              confirm={() => confirm(true)}
            />
          }
        >
          {claims.confirm}
        </DialogButton>
      )}
      <DialogButton small opens={dialog}>
        {confirming.seller}
      </DialogButton>
    </>
  );
}

function ConfirmAccount({
  document: { id },
  invoice,
  index,
  accounts = [],
}: Props & { accounts?: string[] }): ReactNode {
  const valija = useValija();

  const dialog = (
    <FormDialog
      title={confirming.accountTitle(invoice.sellerName ?? invoice.sellerTaxId ?? '')}
      description={confirming.accountHelp(accounts.join(', '))}
      danger
      submitLabel={confirming.account}
      submit={() => valija.call('confirmAccounts', { params: { id, index } })}
      success={confirming.accountDone}
    />
  );

  return (
    <DialogButton small opens={dialog}>
      {confirming.account}
    </DialogButton>
  );
}

function ConfirmedAccounts({
  document: { id },
  invoice,
  index,
  mayWithdraw,
}: Props & { mayWithdraw: boolean }): ReactNode {
  const valija = useValija();
  const withdraw = useChange(() => valija.call('unconfirmAccounts', { params: { id, index } }));

  const button = mayWithdraw && (
    <Button small busy={withdraw.busy} onClick={() => withdraw.run()}>
      {confirming.withdraw}
    </Button>
  );

  return (
    <Notice tone="neutral" actions={button}>
      {confirming.accountConfirmed(invoice.confirmedAccounts.join(', '))}
    </Notice>
  );
}
