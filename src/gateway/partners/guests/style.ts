import { hash } from 'node:crypto';
import { html } from './html.js';

/** The pages' only style. Guests may be served by a listener that has none of the dashboard's files. */
export const STYLE = html`<style>
  :root {
    color-scheme: light dark;
    --canvas: #f6f7f8;
    --surface: #fff;
    --line: #e3e7e9;
    --edge: #76858c;
    --text: #142126;
    --muted: #56656c;
    --accent: #0f6b5c;
    --solid: #0f6b5c;
    --good: #146c36;
    --good-soft: #e3f6e9;
    --warning: #835200;
    --warning-soft: #fdf2d8;
    --danger: #b0231a;
    --danger-soft: #fdebe9;
    --neutral-soft: #eef1f2;
  }
  @media screen and (prefers-color-scheme: dark) {
    :root {
      --canvas: #0e1214;
      --surface: #161b1e;
      --line: #283135;
      --text: #e8eef0;
      --muted: #9cabb2;
      --accent: #5fd4bb;
      --solid: #16806e;
      --good: #74d99a;
      --good-soft: #14301f;
      --warning: #f2c066;
      --warning-soft: #33280f;
      --danger: #ff9d94;
      --danger-soft: #3a1b19;
      --neutral-soft: #212a2e;
    }
  }
  * {
    box-sizing: border-box;
    margin: 0;
    min-width: 0;
  }
  body {
    max-width: 68rem;
    margin: 0 auto;
    padding: 1.25rem 1rem 2rem;
    background: var(--canvas);
    color: var(--text);
    font:
      1rem/1.5 system-ui,
      -apple-system,
      'Segoe UI',
      Roboto,
      sans-serif;
    overflow-wrap: anywhere;
  }
  body.narrow {
    max-width: 40rem;
  }
  body,
  main,
  .stack,
  .card,
  form {
    display: grid;
    gap: 1rem;
    align-content: start;
  }
  header {
    display: flex;
    gap: 1rem;
    justify-content: space-between;
    align-items: start;
  }
  header > a {
    flex: none;
    padding: 0.25rem 0 0.75rem 0.75rem;
  }
  h1 {
    font-size: 1.625rem;
    line-height: 1.25;
  }
  h2 {
    font-size: 1rem;
  }
  a {
    color: var(--accent);
  }
  small,
  dt,
  th,
  .muted {
    color: var(--muted);
  }
  small {
    display: block;
    font-size: 0.875rem;
  }
  .text,
  dd,
  td small {
    white-space: pre-line;
  }
  :focus-visible {
    outline: 2px solid var(--accent);
    outline-offset: 2px;
  }
  .card {
    padding: 1.25rem;
    border: 1px solid var(--line);
    border-radius: 12px;
    background: var(--surface);
  }
  .tight {
    display: grid;
    gap: 0.375rem;
  }
  .columns {
    display: grid;
    gap: 1rem;
    align-items: start;
  }
  .sheet {
    gap: 1.5rem;
  }
  .amount {
    font-size: 1.75rem;
    font-weight: 650;
    line-height: 1.2;
  }
  .account {
    font-weight: 600;
    font-variant-numeric: tabular-nums;
    user-select: all;
  }
  .code {
    max-height: 14rem;
    overflow-y: auto;
    font-family: ui-monospace, monospace;
    font-size: 0.875rem;
    word-break: break-all;
    -webkit-user-select: all;
    user-select: all;
  }
  ol {
    padding-left: 1.5rem;
  }
  .notice {
    padding: 0.75rem 1rem;
    border-radius: 8px;
    background: var(--neutral-soft);
  }
  .good {
    background: var(--good-soft);
    color: var(--good);
  }
  .warning {
    background: var(--warning-soft);
    color: var(--warning);
  }
  .danger {
    background: var(--danger-soft);
    color: var(--danger);
  }
  .notice small {
    color: inherit;
  }
  .facts,
  .parties {
    display: grid;
    gap: 0.75rem 1.5rem;
    grid-template-columns: repeat(auto-fill, minmax(8rem, 1fr));
  }
  .parties {
    grid-template-columns: repeat(auto-fit, minmax(14rem, 1fr));
  }
  .facts dt,
  th {
    font-size: 0.875rem;
    font-weight: 400;
  }
  .facts .wide {
    grid-column: 1 / -1;
  }
  .totals {
    width: min(100%, 22rem);
    margin-left: auto;
  }
  .totals div {
    display: flex;
    gap: 1rem;
    justify-content: space-between;
    padding: 0.125rem 0;
  }
  .totals div:last-child {
    margin-top: 0.375rem;
    padding-top: 0.5rem;
    border-top: 1px solid var(--edge);
    font-weight: 650;
  }
  .totals dd {
    text-align: right;
  }
  table {
    width: 100%;
    border-collapse: collapse;
    font-variant-numeric: tabular-nums;
  }
  th,
  td {
    padding: 0.5rem 0 0.5rem 1rem;
    border-bottom: 1px solid var(--line);
    text-align: right;
    vertical-align: top;
  }
  th,
  td {
    overflow-wrap: break-word;
  }
  th:first-child,
  td:first-child {
    padding-left: 0;
    text-align: left;
    overflow-wrap: anywhere;
  }
  ul {
    display: grid;
    gap: 0.5rem;
    padding: 0;
    list-style: none;
  }
  nav {
    display: flex;
    flex-wrap: wrap;
    gap: 1rem;
    justify-content: space-between;
  }
  button,
  .button,
  summary,
  ::file-selector-button {
    min-height: 2.75rem;
    padding: 0.55rem 1rem;
    border: 1px solid var(--edge);
    border-radius: 8px;
    cursor: pointer;
    background: var(--surface);
    color: var(--text);
    font: inherit;
    font-weight: 550;
    text-align: center;
    text-decoration: none;
  }
  summary {
    list-style: none;
  }
  summary::-webkit-details-marker {
    display: none;
  }
  details[open] summary {
    margin-bottom: 0.75rem;
    background: var(--neutral-soft);
  }
  details[open] {
    margin-bottom: 0.5rem;
  }
  .primary {
    border-color: var(--solid);
    background: var(--solid);
    color: #fff;
  }
  textarea,
  input[type='date'] {
    width: 100%;
    min-height: 2.75rem;
    padding: 0.5rem 0.75rem;
    border: 1px solid var(--edge);
    border-radius: 8px;
    background: var(--surface);
    color: inherit;
    font: inherit;
  }
  input[type='file'] {
    width: 100%;
    padding: 1.5rem 0.75rem;
    border: 2px dashed var(--edge);
    border-radius: 8px;
    font: inherit;
  }
  ::file-selector-button {
    display: block;
    margin-bottom: 0.5rem;
  }
  fieldset {
    padding: 0;
    border: 0;
  }
  legend {
    padding: 0;
  }
  .choice {
    display: flex;
    gap: 0.5rem;
    align-items: center;
    min-height: 2.5rem;
    accent-color: var(--solid);
  }
  @media (min-width: 56rem) {
    body {
      padding-top: 2.5rem;
    }
    .columns {
      grid-template-columns: 20rem 1fr;
    }
    .sheet {
      padding: 2rem;
    }
  }
  @media (max-width: 40rem) {
    thead {
      display: none;
    }
    tr {
      display: block;
      padding: 0.5rem 0;
      border-bottom: 1px solid var(--line);
    }
    td {
      display: flex;
      gap: 1rem;
      justify-content: space-between;
      padding: 0;
      border: 0;
      overflow-wrap: anywhere;
    }
    td:first-child {
      display: block;
      font-weight: 550;
    }
    td:first-child small {
      font-weight: 400;
    }
    td:empty {
      display: none;
    }
    td:not(:first-child)::before {
      content: attr(data-label);
      color: var(--muted);
      text-align: left;
    }
  }
  @media print {
    form,
    details,
    nav,
    .button,
    header > a {
      display: none;
    }
  }
</style>`;

/** For the Content-Security-Policy. */
export const STYLE_HASH = hash('sha256', STYLE.source.slice('<style>'.length, -'</style>'.length), 'base64');
