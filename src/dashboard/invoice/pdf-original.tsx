import { ExternalLink } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { plain } from '../../invoice/paper/blocks.js';
import { accountText } from '../../invoice/paper/tables.js';
import { useValija } from '../api/connection.js';
import { isTyped } from '../filing/filed-document.js';
import { typing } from '../texts/filing.js';
import { wholeInvoice } from '../texts/whole-invoice.js';
import { Card } from '../ui/card.js';
import { Notice } from '../ui/notice.js';
import { Failure, Loading, usable } from '../ui/states.js';
import { useWholeInvoice } from './use-whole-invoice.js';

/** Asks the viewer to give the whole width to the page. */
const PAGE_ONLY = '#navpanes=0&view=FitH';

export function isPdf({ contentType, filename }: Document): boolean {
  return /^application\/(x-)?pdf\b/i.test(contentType) || /\.pdf$/i.test(filename ?? '');
}

export function PdfOriginal({ document }: { document: Document }): ReactNode {
  return isPdf(document) && document.contentErasedAt === null && <PdfCard document={document} />;
}

/**
 * The browser's own viewer shows the file, isolated from this page. A PDF's page can show another account than its XML,
 * so the page appears only below the account that was checked.
 */
function PdfCard({ document }: { document: Document }): ReactNode {
  const { id, invoices } = document;
  const url = useValija().urlOf('getDocumentAsPdf', { params: { id } });
  const count = invoices?.length ?? 0;
  const hasInvoice = count > 0;
  const answer = useWholeInvoice(document, 0, hasInvoice);
  const accounts = hasInvoice ? usable(answer)?.accounts : [];

  return (
    <Card title={wholeInvoice.original}>
      {accounts === undefined ? (
        <>{answer.error ? <Failure from={answer} /> : <Loading />}</>
      ) : (
        <>
          {count > 1 && <p className="muted">{wholeInvoice.onlyFirst}</p>}
          {(accounts.length > 0 || document.direction === 'inbound') && (
            <CheckedAccounts
              accounts={accounts}
              help={isTyped(document) ? typing.typedAccount : wholeInvoice.checkedHelp}
            />
          )}
          {navigator.pdfViewerEnabled ? (
            // oxlint-disable-next-line react/iframe-missing-sandbox -- browsers show no PDF in a frame with that attribute
            <iframe className="pdf-original" title={wholeInvoice.original} src={url + PAGE_ONLY} />
          ) : (
            <div className="row spread">
              <span className="muted">{wholeInvoice.noViewer}</span>
              <a className="button" href={url} target="_blank" rel="noreferrer">
                <ExternalLink />
                {wholeInvoice.open}
              </a>
            </div>
          )}
        </>
      )}
    </Card>
  );
}

function CheckedAccounts({ accounts, help }: { accounts: string[]; help: string }): ReactNode {
  if (accounts.length === 0) {
    return (
      <Notice tone="warning" title={wholeInvoice.noneChecked}>
        {wholeInvoice.noneCheckedHelp}
      </Notice>
    );
  }

  return (
    <Notice tone="info" title={wholeInvoice.checkedAccounts(accounts.length)}>
      {accounts.map((account) => (
        <code key={account}>{plain(accountText(account))}</code>
      ))}
      {help}
    </Notice>
  );
}
