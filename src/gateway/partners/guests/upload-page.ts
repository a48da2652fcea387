import { LIMITS } from '../../../base/limits.js';
import { plain } from '../../../invoice/paper/blocks.js';
import { hasRoom, type GuestResult } from '../../../lifecycle/uploads/guest-uploads.js';
import type { OpenLink } from '../../../peers/guests/open-link.js';
import { alert, notice, type Page } from './frame.js';
import { html, type Html, type Part } from './html.js';
import type { Visit } from './visit.js';

/** What became of the files of the request that is being answered. No page tells of any other request. */
export interface Sent {
  results: GuestResult[];
  wasInterrupted: boolean;
}

export function uploadPage(visit: Visit, link: OpenLink, maxFileBytes: number, sent?: Sent): Page {
  const { texts } = visit;
  const hasResults = sent !== undefined && sent.results.length > 0;

  const form = html`<form class="card" method="post" enctype="multipart/form-data" action="${visit.addressOf({})}">
    ${hasResults && html`<h2>${texts.sendMore}</h2>`} ${link.audience === 'client' && directionField(visit)}
    <div class="tight">
      <label for="files">${texts.uploadHelp}</label>
      <input id="files" type="file" name="files" multiple required />
      <small>${texts.uploadLimits(maxFileBytes, LIMITS.guestUploads.request)}</small>
    </div>
    <button class="primary">${texts.send}</button>
    <small>${texts.sendHelp}</small>
  </form>`;

  return {
    title: texts.sendInvoices,
    link,
    body: [sent && outcome(visit, sent), hasRoom(link) ? form : notice('warning', texts.refusals.link_full)],
  };
}

/** It must precede the files in the form, since each file is filed as it arrives. */
function directionField({ texts }: Visit): Html {
  return html`<fieldset>
    <legend>${texts.direction}</legend>
    <label class="choice"><input type="radio" name="direction" value="inbound" checked />${texts.purchases}</label>
    <label class="choice"><input type="radio" name="direction" value="outbound" />${texts.sales}</label>
    <small>${texts.directionHelp}</small>
  </fieldset>`;
}

function outcome({ texts }: Visit, { results, wasInterrupted }: Sent): Part {
  const received = results.filter(({ refusal }) => refusal === null);
  const refused = results.filter(({ refusal }) => refusal !== null);

  const item = ({ name, refusal }: GuestResult): Html =>
    html`<li>${plain(name ?? '')}${refusal && html`<small>${texts.refusals[refusal]}</small>`}</li>`;

  const list = (tone: string, title: string, files: GuestResult[]): Part =>
    files.length > 0 &&
    html`<section class="card">
      <h2 class="notice ${tone}">${title}</h2>
      <ul>
        ${files.map(item)}
      </ul>
    </section>`;

  return [
    wasInterrupted ? alert(texts.interrupted) : results.length === 0 && alert(texts.noFiles),
    list('danger', texts.notReceived(refused.length), refused),
    list('good', texts.received(received.length), received),
  ];
}
