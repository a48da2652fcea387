const SIGNED_IN_KEY = 'valija.signedIn';
const LAST_USER_KEY = 'valija.lastUser';
const TENANT_KEY = 'valija.tenant';
const ADMIN_TOKEN_KEY = 'valija.adminToken';

/** Scripts cannot see the sign-in cookie. This flag spares a signed-out visitor a request that is bound to fail. */
export const signedInNote = {
  isSet: (): boolean => localStorage.getItem(SIGNED_IN_KEY) !== null,
  set: (): void => localStorage.setItem(SIGNED_IN_KEY, 'true'),
  clear: (): void => localStorage.removeItem(SIGNED_IN_KEY),
};

/** The id of whoever last used this tab. It outlasts their sign-in, so that nobody else is led to their pages. */
export const lastUser = {
  get: (): string | null => sessionStorage.getItem(LAST_USER_KEY),
  set: (id: string): void => sessionStorage.setItem(LAST_USER_KEY, id),
};

/** Kept for this tab only, and gone when it closes. */
export const adminToken = {
  get: (): string | null => sessionStorage.getItem(ADMIN_TOKEN_KEY),
  set: (token: string): void => sessionStorage.setItem(ADMIN_TOKEN_KEY, token),
  clear: (): void => sessionStorage.removeItem(ADMIN_TOKEN_KEY),
};

/** The tenant whose provider this browser last signed in with, so that it is offered again at any address. */
export const knownTenant = {
  get: (): string | null => localStorage.getItem(TENANT_KEY),
  set: (id: string): void => localStorage.setItem(TENANT_KEY, id),
  clear: (): void => localStorage.removeItem(TENANT_KEY),
};
