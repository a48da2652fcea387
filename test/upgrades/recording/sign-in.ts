// Each way to sign in: OpenID Connect and two steps at the firm, a directory at another tenant, and an unused link.
import { Api } from '../../support/api.js';
import { DIRECTORY_PASSWORD, startDirectory } from '../../support/directory.js';
import { startOpenIdProvider } from '../../support/openid-provider.js';
import { addTwoStep, invited, ownerOf } from '../../support/users.js';
import type { Firm } from './firm.js';
import type { Studio } from './studio.js';

const SETTINGS = '/v1/sign-in-settings';
const GUARDED = 'two-steps@example.com';

export async function recordSignIn(studio: Studio, firm: Firm) {
  const { owner, bruno, keep } = firm;
  const anonymous = new Api(owner.url);
  const guarded = await invited(owner, { email: GUARDED, role: 'member', companyIds: [bruno.id] });
  const { recoveryCodes } = await addTwoStep(guarded);
  const { link } = await owner.post('/v1/users', { email: 'invited@example.com', role: 'viewer' });

  await anonymous.attempt('POST', '/v1/auth/sign-in', { email: 'nobody@example.com', password: 'a wrong password' });
  await recordOpenId(studio, firm, anonymous);
  await recordDirectory(studio, anonymous);

  // At the end, or a worker would mail the worklist.
  studio.atEnd(() => owner.patch('/v1/auth/worklist-mail', { frequency: 'weekly', language: 'en' }));

  Object.assign(studio.stored.secrets, {
    twoStep: { email: GUARDED, code: recoveryCodes[0] },
    userLink: new URL(link.url).hash.slice(1),
  });
  keep(['/v1/users', '/v1/auth/worklist-mail']);
  keep([SETTINGS], ['redirectUri', 'signInUrl']);
}

async function recordOpenId(studio: Studio, { owner, ana }: Firm, anonymous: Api) {
  const { tenantId } = await owner.get('/v1/auth/me');
  const provider = await startOpenIdProvider((await owner.get(SETTINGS)).redirectUri);
  const rules = [{ group: 'staff', role: 'member', companyIds: [ana.id] }];
  studio.onClose(() => provider.stop());

  provider.people.set('eva', { email: 'eva@firm.example', name: 'Eva', groups: ['staff'] });
  await owner.put(`${SETTINGS}/provider`, { name: 'Firm', enabled: true, rules, ...provider.fields });

  const proof = await provider.visit(await anonymous.post('/v1/auth/provider/start', { tenantId }), 'eva');
  await anonymous.post('/v1/auth/provider/sign-in', { tenantId, ...proof });
}

async function recordDirectory(studio: Studio, anonymous: Api) {
  const owner = await ownerOf(studio.site, await studio.site.tenant('With a directory'));
  const { tenantId } = await owner.get('/v1/auth/me');
  const directory = await startDirectory();
  studio.onClose(() => directory.stop());

  const group = await directory.addGroup('staff');
  await directory.addPerson('leo', [group]);

  const rules = [{ group, role: 'viewer' }];
  await owner.put(`${SETTINGS}/provider`, { name: 'Directory', enabled: true, rules, ...directory.fields });
  await anonymous.post('/v1/auth/provider/sign-in', { tenantId, username: 'leo', password: DIRECTORY_PASSWORD });
}
