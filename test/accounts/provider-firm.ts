import { Api } from '../support/api.js';
import { newEmail, ownerOf } from '../support/users.js';

export const SETTINGS = '/v1/sign-in-settings';
export const PROVIDER = `${SETTINGS}/provider`;

/** So that no test waits long for a provider to be asked again. */
export const QUICK_RECHECKS = { timings: { expiryMs: 100, recheckMs: 100 } };

/** A tenant with a password owner and two companies, and no provider yet. */
export async function providerFirm(site) {
  const [api, email] = [await site.tenant(), newEmail()];
  const owner = await ownerOf(site, api, email);
  const { tenantId } = await owner.get('/v1/auth/me');
  const anonymous = new Api(api.url);

  return {
    ...{ api, email, owner, tenantId, anonymous },
    companies: [(await site.company({}, api)).id, (await site.company({}, api)).id],
    save: (fields) => owner.attempt('PUT', PROVIDER, { name: 'Firm', enabled: true, rules: [], ...fields }),
    test: (proof = {}) => owner.post(`${PROVIDER}/test`, proof),
    enter: (proof) => anonymous.attempt('POST', '/v1/auth/provider/sign-in', { tenantId, ...proof }),
    userOf: async (address) => (await owner.all('/v1/users')).find((user) => user.email === address),
  };
}

/** The user that a browser is signed in as, or the code of its refusal. */
export async function whoIs(browser: Api) {
  const { json } = await browser.attempt('GET', '/v1/auth/me');

  return json.user ?? json.code;
}
