// A trip to an OpenID provider and back. The page is loaded anew in between, so the tab keeps what the trip is for.
import type { Schemas } from '../../client/index.js';

const TRIP_KEY = 'valija.providerTrip';

export interface Errand {
  purpose: 'signIn' | 'connect' | 'test';
  tenantId: string;
  /** Who set out, if anybody was signed in. */
  userId?: string;
  /** The view to show afterwards. */
  returnTo: string;
}

export interface Trip extends Errand {
  /** Missing once the provider's answer has been used. */
  flow?: string;
}

export function leaveForProvider({ url, flow }: Schemas['ProviderFlow'], errand: Errand): void {
  sessionStorage.setItem(TRIP_KEY, JSON.stringify({ ...errand, flow }));
  location.assign(url);
}

/** Gives the flow only once. The rest stays, so that a reload still leads to the view that was wanted. */
export function takeTrip(tenantId: string): Trip | undefined {
  const trip = JSON.parse(sessionStorage.getItem(TRIP_KEY) ?? 'null') as Trip | null;
  if (trip?.tenantId !== tenantId) return undefined;

  sessionStorage.setItem(TRIP_KEY, JSON.stringify({ ...trip, flow: undefined }));

  return trip;
}

/** The provider sends the browser back to the origin of `signInUrl`, which cannot read what another origin has kept. */
export function canLeaveFromHere(signInUrl: string): boolean {
  return new URL(signInUrl).origin === location.origin;
}

let unseenTest: Schemas['ProviderTest'] | undefined;

/** A test's result, on its way to the settings. It is not in the history, where it would outlast the rules and the user. */
export const returnedTest = {
  get: (): Schemas['ProviderTest'] | undefined => unseenTest,
  set: (result: Schemas['ProviderTest'] | undefined): void => void (unseenTest = result),
};
