import { taxIdsMatch } from '../../../base/tax-id.js';
import { ValijaError, type Schemas, type SendCheck, type SendInput, type Valija } from '../../../client/index.js';
import { collect } from '../../choose.js';
import type { Failure } from '../../failures.js';
import { shellWord } from '../../terminal.js';
import { foundLines } from './found-lines.js';

/** How many of a company's peers are searched for one that declares the buyer's tax id. */
const MOST_PEERS = 500;

/** Says where a buyer that is no peer can be found. It only looks: pairing, and so sending, is the user's decision. */
export class UnknownBuyers {
  readonly #valija: Valija;

  /** By tax id. A company may ask its introducers only so often, and many files of one run may have the same buyer. */
  readonly #advice = new Map<string, string[] | undefined>();

  constructor(valija: Valija) {
    this.#valija = valija;
  }

  /** `failure` as it is, unless its cause is an unknown buyer that can be looked for. */
  async explain(failure: Failure, error: unknown, { from: companyId }: SendInput): Promise<Failure> {
    const taxId = unknownBuyerIn(error);
    if (taxId === undefined || companyId === undefined) return failure;

    if (!this.#advice.has(taxId)) this.#advice.set(taxId, await this.#lookFor(taxId, companyId));

    const advice = this.#advice.get(taxId);
    const detail = `No peer has the tax id of its buyer, ${taxId}. Pair with the buyer first, or give --to.`;

    return advice ? { ...failure, detail, advice } : failure;
  }

  async #lookFor(taxId: string, companyId: string): Promise<string[] | undefined> {
    const params = { id: companyId };

    try {
      // The buyer of a self-billed invoice is its sender, and the missing peer is then its seller.
      const company = await this.#valija.call('getCompany', { params });
      if (taxIdsMatch(company.taxId ?? '', taxId)) return undefined;

      const peers = await collect(this.#valija.iterate('listPeers', { params }), MOST_PEERS);
      const declaring = peers.filter((peer) => peer.taxId === null && taxIdsMatch(peer.declaredTaxId ?? '', taxId));
      if (declaring.length > 0) return declaring.flatMap((peer) => declaredLines(peer, taxId));

      return foundLines(await this.#valija.call('findParties', { params, query: { taxId } }), taxId, companyId);
    } catch (error) {
      // The key may not read, or the gateway is too old to search. Its first refusal still says what is wrong.
      if (error instanceof ValijaError) return undefined;

      throw error;
    }
  }
}

/** For a peer that was paired before it had a tax id. What it has declared since is only its own word. */
function declaredLines({ id, name, companyId }: Schemas['Peer'], taxId: string): string[] {
  return [
    `Your peer ${name ?? id} has no tax id here, and says that this one is its own. If that is true:`,
    `  valija peers change ${id} --tax-id ${shellWord(taxId)} --company ${companyId}`,
  ];
}

/** The refusal tells what was read. Undefined unless the file's invoices all have one buyer's tax id. */
function unknownBuyerIn(error: unknown): string | undefined {
  if (!(error instanceof ValijaError) || error.code !== 'unknown_recipient') return undefined;

  const { invoices = [] } = error.problem as Partial<SendCheck>;
  const taxId = invoices[0]?.buyerTaxId ?? undefined;

  return invoices.every(({ buyerTaxId }) => taxIdsMatch(buyerTaxId ?? '', taxId ?? '')) ? taxId : undefined;
}
