import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { PROBLEM_STATUS } from '../src/base/problem.js';
import { EVENT_TYPES } from '../src/queue/events/raise.js';
import { sharedGateway, webhook } from './support/fixtures.js';
import { codeBlocks } from './support/manual.js';
import { hasCommand, requires } from './support/requires.js';

const page = (name) => readFileSync(new URL(`../docs/${name}.md`, import.meta.url), 'utf8');
const site = await sharedGateway();

test('every error code and event type is documented', () => {
  expect(Object.keys(PROBLEM_STATUS).filter((code) => !page('api').includes(`\`${code}\``))).toEqual([]);
  expect(EVENT_TYPES.filter((type) => !page('webhooks').includes(`\`${type}\``))).toEqual([]);
});

/** Each reads `[secret, headers, body]` as JSON, and prints what the page's function says about them. */
const LANGUAGES = [
  [
    'js',
    process.execPath,
    ['--input-type=module', '-e'],
    `\nconst [s, h, b] = JSON.parse(process.env.CALL); console.log(isFromValija(s, h, Buffer.from(b)));`,
  ],
  [
    'php',
    'php',
    ['-r'],
    `\n[$s, $h, $b] = json_decode(getenv('CALL'), true); echo json_encode(isFromValija($s, $h, $b));`,
  ],
  [
    'python',
    'python3',
    ['-c'],
    `\nimport json, os\ns, h, b = json.loads(os.environ['CALL'])\nprint(json.dumps(is_from_valija(s, h, b.encode())))`,
  ],
];

for (const [language, command, flags, driver] of LANGUAGES) {
  const isInstalled = command === process.execPath || hasCommand(command);

  describe.runIf(requires(`webhook verification in ${language}`, isInstalled, `${command} is not installed`))(
    language,
    () => {
      test("the page's code accepts a real call under either secret, and no changed one", async () => {
        const api = await site.tenant();
        const hook = await webhook(api);
        const { secret } = await api.post(`/v1/webhooks/${hook.id}/rotate-secret`);
        await api.post(`/v1/webhooks/${hook.id}/test`);
        await expect.poll(() => hook.calls).toHaveLength(1);

        const code = codeBlocks('docs/webhooks.md', language)[0];
        const [{ headers, raw }] = hook.calls;
        const says = (...call) => {
          const env = { ...process.env, CALL: JSON.stringify(call) };
          const { stdout, stderr } = spawnSync(command, [...flags, code + driver], { env, encoding: 'utf8' });

          return (stdout + stderr).trim();
        };

        expect([secret, hook.secret].map((each) => says(each, headers, String(raw)))).toEqual(['true', 'true']);
        expect([says(secret, headers, `${raw} `), says(secret, {}, String(raw))]).toEqual(['false', 'false']);
      });
    },
  );
}
