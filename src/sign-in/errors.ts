/** Why a provider could not say who someone is. These are part of the public contract. */
export const PROVIDER_FAULTS = [
  'guard',
  'unreachable',
  'proxy',
  'tls',
  'wrong_issuer',
  'any_organisation',
  'wrong_client',
  'declined',
  'wrong_service_account',
  'wrong_base',
  'no_stable_id',
  'ambiguous_name',
  'too_many_groups',
  'unexpected',
] as const;

export type ProviderFault = (typeof PROVIDER_FAULTS)[number];

/** The message is for the tenant's owners: it may name hosts, and quote the provider. */
export class ProviderError extends Error {
  readonly fault: ProviderFault;

  constructor(fault: ProviderFault, message: string) {
    super(message);
    this.fault = fault;
  }
}
