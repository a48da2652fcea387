import type { Company, Peer, Valija } from '../client/index.js';
import { CommandError } from './exit-codes.js';
import type { Invocation } from './invocation.js';
import { matching, type Named } from './matching.js';
import { readVariable } from './variables.js';

const SHOWN_CANDIDATES = 5;

export async function collect<Each>(items: AsyncIterable<Each>, most = Infinity): Promise<Each[]> {
  const collected: Each[] = [];

  for await (const item of items) if (collected.push(item) >= most) break;

  return collected;
}

/** The single item that `text` names, or the only item if there is no `text`. Throws if none or several fit. */
export function choose<Each extends Named>(kind: string, all: Each[], text: string | undefined, how: string): Each {
  const candidates = text === undefined ? all : matching(all, text);
  const [chosen, rival] = candidates;
  if (chosen && !rival) return chosen;

  if (!chosen) {
    const cause = text === undefined ? `There is no ${kind} yet` : `"${text}" names no ${kind}`;

    throw new CommandError(`${cause}. See "valija ${kind.replace(/y$/, 'ie')}s".`, 'failed');
  }

  const shown = candidates.slice(0, SHOWN_CANDIDATES).map(({ id, name }) => `${id} (${name ?? 'unnamed'})`);
  const more = candidates.length > shown.length ? ', …' : '';

  throw new CommandError(`More than one ${kind} fits. Give ${how} as one of: ${shown.join(', ')}${more}.`);
}

export async function findCompany(valija: Valija, text: string | undefined, signal?: AbortSignal): Promise<Company> {
  const most = text === undefined ? SHOWN_CANDIDATES + 1 : Infinity;

  return choose('company', await collect(valija.iterate('listCompanies', { signal }), most), text, '--company');
}

/** The company that the command is to act as. */
export function companyOf(valija: Valija, invocation: Invocation): Promise<Company> {
  return findCompany(valija, readVariable(invocation, 'company'));
}

/** The company id to filter a list by, or `undefined` for all companies if none was named. */
export async function companyFilterOf(valija: Valija, invocation: Invocation): Promise<string | undefined> {
  const text = readVariable(invocation, 'company');

  return text === undefined ? undefined : (await findCompany(valija, text)).id;
}

export async function findPeer(valija: Valija, { id }: Company, text: string): Promise<Peer> {
  return choose('peer', await collect(valija.iterate('listPeers', { params: { id } })), text, 'the peer');
}
