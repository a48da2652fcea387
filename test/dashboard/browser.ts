import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { chromium, type BrowserContext, type BrowserContextOptions, type Locator, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeEach, describe, expect, test } from 'vitest';
import type { Api } from '../support/api.js';
import { requires } from '../support/requires.js';

const PATIENCE_MS = 60_000;

/** Minified, because every page that is checked has to parse it anew. */
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** A name for loopback. Chromium treats 127.0.0.1 as secure even over plain HTTP, and this name like any other host. */
export const HOST_NAME = 'valija.example';

/** Chromium otherwise calls home at every start. */
const QUIET_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-proxy-server',
  `--host-resolver-rules=MAP ${HOST_NAME} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
];

/** The headless shell comes first: it is the same engine without the browser's own interface, and much lighter. */
const executablePath = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome']
  .flatMap((name) => (process.env.PATH ?? '').split(path.delimiter).map((directory) => path.join(directory, name)))
  .find((file) => existsSync(file));

/** Not `describe.runIf`, which would still run the suite's body, and so start its gateways. */
export function describeInBrowser(name: string, suite: () => Promise<void>): void {
  if (requires(name, executablePath !== undefined, 'chromium is not installed')) describe(name, suite);
  else test.skip(name);
}

export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true };

interface WindowOptions extends BrowserContextOptions {
  /** One more origin that the window may go to, such as a sign-in provider's. */
  otherOrigin?: string;
}

export interface Browser {
  /** A window with cookies of its own: none, or those of a signed-in user. One that a test opens ends with it. */
  open(as: Pick<Api, 'url'> & Partial<Api>, options?: WindowOptions): Promise<Page>;
  /**
   * Chromium logs every answer of 400 or more, so a test that provokes one says so. Polls and retries repeat such an
   * answer at times of their own, so the pattern is allowed for the rest of the test.
   */
  expectLogged(pattern: RegExp): Promise<void>;
}

/** One Chromium for a suite. Any test fails that leaves a console error, an exception or a request to another origin. */
export async function sharedBrowser(): Promise<Browser> {
  const browser = await chromium.launch({ executablePath, args: QUIET_FLAGS });
  let complaints: string[] = [];
  let expected: RegExp[] = [];
  let windowsOfTest: BrowserContext[] = [];

  beforeEach(() => {
    expected = [];
    windowsOfTest = [];
  });

  afterEach(async () => {
    // A window that stayed open would go on polling, and its errors would fail a later test.
    await Promise.all(windowsOfTest.map((context) => context.close()));

    expect(complaints.splice(0).filter((complaint) => !expected.some((each) => each.test(complaint)))).toEqual([]);
  });

  afterAll(() => browser.close());

  return {
    async open({ url, headers }, { otherOrigin, ...options } = {}) {
      const context = await browser.newContext({ baseURL: url, locale: 'en-GB', reducedMotion: 'reduce', ...options });
      const page = await context.newPage();
      const [name, value] = headers?.cookie?.split('=') ?? [];

      windowsOfTest.push(context);

      if (name && value) {
        await context.addCookies([{ name, value, url }]);
        await context.addInitScript(() => localStorage.setItem('valija.signedIn', 'true'));
      }

      page.setDefaultTimeout(PATIENCE_MS);
      page.on('pageerror', (error) => complaints.push(String(error)));
      page.on(
        'request',
        (request) => [url, otherOrigin].includes(new URL(request.url()).origin) || complaints.push(request.url()),
      );
      page.on('console', (message) => {
        if (message.type() === 'error') complaints.push(`${message.text()} ${message.location().url}`);
      });

      return page;
    },

    async expectLogged(pattern) {
      await expect.poll(() => complaints).toContainEqual(expect.stringMatching(pattern));
      complaints = complaints.filter((complaint) => !pattern.test(complaint));
      expected.push(pattern);
    },
  };
}

type Place = Page | Locator;

export const button = (place: Place, name: string): Locator => place.getByRole('button', { name, exact: true });
export const link = (place: Place, name: string | RegExp): Locator => place.getByRole('link', { name });
export const row = (place: Place, text: string): Locator => place.getByRole('row').filter({ hasText: text });

export async function shows(place: Locator, text: string): Promise<void> {
  await expect.poll(() => place.allInnerTexts().then((texts) => texts.join('\n').replace(/\s+/g, ' '))).toContain(text);
}

/** Types into the open dialog's fields, by the start of their labels, and presses one of its buttons. */
export async function answer(page: Page, submit: string, fields: Record<string, string> = {}): Promise<void> {
  const dialog = page.getByRole('dialog');

  for (const [label, value] of Object.entries(fields)) await dialog.getByLabel(new RegExp(`^${label}`)).fill(value);
  await button(dialog, submit).click();
}

export async function choose(page: Page, menu: string, entry: string): Promise<void> {
  await button(page, menu).click();
  await page.getByRole('menuitem', { name: entry }).click();
}

/** As the back button would. Loading the app and axe anew for each view takes longer than checking it. */
export async function goWithoutLoading(page: Page, url: string): Promise<void> {
  await page.evaluate(async (to) => {
    history.pushState(null, '', to);
    dispatchEvent(new PopStateEvent('popstate'));
    await new Promise(requestAnimationFrame);
  }, url);
}

export async function loaded(page: Page): Promise<void> {
  await page.locator('body:has(h1):not(:has([aria-busy=true]))').waitFor();
}

/** The serious and critical findings, in the light theme and then, for what colours can change, in the dark one. */
export async function accessibilityFaults(page: Page): Promise<string[]> {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(AXE);

  const faults: string[] = [];
  const passes = [
    ['dark', { runOnly: ['color-contrast', 'link-in-text-block'] }],
    ['light', {}],
  ] as const;

  for (const [colorScheme, options] of passes) {
    await page.emulateMedia({ colorScheme });

    const { violations } = await page.evaluate(
      (given) => window.axe.run({ ...given, resultTypes: ['violations'] }),
      options,
    );

    for (const { id, impact, nodes } of violations) {
      if (impact === 'serious' || impact === 'critical') faults.push(`${colorScheme}, ${id}: ${nodes[0].html}`);
    }
  }

  return faults;
}

/** How many pixels the page, or its open dialog, could be scrolled sideways. */
export function sidewaysScroll(page: Page): Promise<number> {
  return page.evaluate(() => {
    const { scrollWidth, clientWidth } = document.querySelector('dialog') ?? document.documentElement;

    return scrollWidth - clientWidth;
  });
}
