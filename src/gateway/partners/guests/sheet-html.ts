// Places the blocks of an invoice's sheet, whose texts are finished.
import type { Block, Fact, PartyBox } from '../../../invoice/paper/blocks.js';
import { html, type Html, type Part } from './html.js';

/** A longer value, such as an account, gets a row to itself. */
const NARROW_CHARACTERS = 18;

export function blockHtml(block: Block, after?: Part): Html {
  return html`<section class="tight">
    ${block.title !== null && html`<h2>${block.title}</h2>`} ${contentOf(block)} ${after}
  </section>`;
}

export function factsHtml(facts: Fact[], style: 'facts' | 'totals' = 'facts'): Html {
  const factHtml = ({ label, value }: Fact): Html =>
    html`<div class="${value.length > NARROW_CHARACTERS && 'wide'}">
      <dt>${label}</dt>
      <dd>${value}</dd>
    </div>`;

  return html`<dl class="${style}">${facts.map(factHtml)}</dl>`;
}

/** On a phone each row becomes a short list, whose labels come from `data-label`. */
export function tableHtml(headings: string[], rows: Part[][]): Html {
  const cellHtml = (cell: Part, column: number): Html => html`<td data-label="${headings[column]}">${cell}</td>`;

  return html`<table>
    <thead>
      <tr>
        ${headings.map((heading) => html`<th scope="col">${heading}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${rows.map(
        (cells) =>
          html`<tr>
            ${cells.map(cellHtml)}
          </tr>`,
      )}
    </tbody>
  </table>`;
}

function contentOf(block: Block): Part {
  if (block.type === 'texts') return block.texts.map((text) => html`<p class="text">${text}</p>`);
  if (block.type === 'parties') return html`<div class="parties">${block.parties.map(partyHtml)}</div>`;
  if (block.type !== 'table') return factsHtml(block.facts, block.type);

  const rows = block.rows.map(({ cells: [first, ...others], details }) => [
    [first, details.length > 0 && html`<small>${details.join('\n')}</small>`],
    ...others,
  ]);

  return tableHtml(block.headings, rows);
}

function partyHtml({ role, name, details }: PartyBox): Html {
  return html`<div>
    <small>${role}</small>
    ${name !== null && html`<strong>${name}</strong>`}
    <p class="text muted">${details.join('\n')}</p>
  </div>`;
}
