import { hash } from 'node:crypto';
import { Type } from 'typebox';
import { LIMITS } from '../../store/limits.js';
import type { App } from '../context.js';

const SCRIPT = `
const form = document.querySelector('form');
const note = document.querySelector('[role=status]');

form.addEventListener('submit', async (event) => {
  event.preventDefault();

  const fields = [...new FormData(form)].filter(([, value]) => value !== '');
  const body = JSON.stringify({ ...Object.fromEntries(fields), token: location.hash.slice(1) });

  try {
    const response = await fetch('v1/auth/redeem', { method: 'POST', headers: { 'content-type': 'application/json' }, body });
    const answer = await response.json();

    note.textContent = response.ok ? 'Your password is set. Sign in as ' + answer.user.email + ' with POST /v1/auth/sign-in.' : answer.detail;
    form.hidden = response.ok;
  } catch {
    note.textContent = 'The gateway did not answer. Try again.';
  }
});`;

const STYLE = `
:root { color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif; }
body { max-width: 24rem; margin: 4rem auto; padding: 0 1rem; }
input, button { display: block; box-sizing: border-box; width: 100%; margin: 0.25rem 0 1rem; padding: 0.5rem; font: inherit; }`;

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Valija</title>
<style>${STYLE}</style>
<main>
  <h1>Choose your password</h1>
  <form method="post">
    <label>E-mail address, if you are a new owner <input name="email" type="email" autocomplete="username"></label>
    <label>Password, of ${LIMITS.passwordLength.least} characters or more
      <input name="password" type="password" autocomplete="new-password" minlength="${LIMITS.passwordLength.least}" required>
    </label>
    <button>Set password</button>
  </form>
  <p role="status"></p>
</main>
<script>${SCRIPT}</script>
</html>`;

const sourceOf = (text: string): string => `'sha256-${hash('sha256', text, 'base64')}'`;

const POLICY =
  `default-src 'none'; script-src ${sourceOf(SCRIPT)}; style-src ${sourceOf(STYLE)}; connect-src 'self'; ` +
  "form-action 'none'; frame-ancestors 'none'";

export function welcomeRoute(app: App): void {
  app.get(
    '/welcome',
    {
      schema: {
        operationId: 'getWelcomePage',
        tags: ['Signing in'],
        summary: 'The page that a one-time link opens',
        produces: ['text/html'],
        response: { 200: Type.String() },
      },
    },
    async (_request, reply) =>
      reply.header('content-security-policy', POLICY).type('text/html; charset=utf-8').send(PAGE),
  );
}
