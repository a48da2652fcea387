import { utcMinuteIn } from '../../../base/calendar/time-zone.js';
import { plain } from '../../../invoice/paper/blocks.js';
import type { RecognisedCode } from '../../../peers/pairing/passing-on.js';
import type { Page } from '../guests/frame.js';
import { html } from '../guests/html.js';
import type { Visit } from '../guests/visit.js';
import { invitationTextsIn, type InvitationTexts } from './texts.js';

/** It leaves out the invitation's own name and expected tax id, which are the inviter's notes. */
export function openInvitationPage({ language }: Visit, { invitation, company, code }: RecognisedCode): Page {
  const texts = invitationTextsIn(language);

  return {
    title: texts.title,
    body: html`<section class="card">
        <div class="tight">
          <p><strong>${plain(company.name)}</strong> ${texts.invites}</p>
          ${company.taxId !== null && html`<small>${texts.taxId} ${plain(company.taxId)}</small>`}
        </div>
        <div class="tight">
          <h2>${texts.copy}</h2>
          <p class="notice code" tabindex="0" translate="no">${code}</p>
          <small>${texts.worksUntil(utcMinuteIn(language, invitation.expiresAt))}</small>
        </div>
      </section>
      <section class="card">
        <h2>${texts.withValija}</h2>
        <ol>
          ${texts.steps.map((step) => html`<li>${step}</li>`)}
        </ol>
        <p>${texts.inTerminal} <code>valija&nbsp;join</code>.</p>
      </section>
      <section class="card">
        <h2>${texts.withoutValija}</h2>
        <p>${texts.askYourFirm}</p>
      </section>`,
  };
}

/** It names nobody, since an old link may have been passed on to anyone. */
export function closedInvitationPage({ language }: Visit, why: keyof InvitationTexts['closed']): Page {
  const { title, help } = invitationTextsIn(language).closed[why];

  return { title, body: html`<section class="card"><p>${help}</p></section>` };
}
