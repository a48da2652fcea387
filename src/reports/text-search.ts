import { containing, searchable } from '../base/text.js';
import type { Fragment, Sql } from '../store/store.js';

/** A word that more parties have is looked for in each document, newest first, and soon found. */
const MAX_PARTIES = 200;

/** Further words are only compared with what these find. */
const MAX_LOOKUPS = 12;

/** How many to ask for: of those that the sample has, and in all. */
const TRIGRAMS = { seen: 4, most: 12 };

/** Makes conditions on `document_search as search`, from what the database knows of the words that are sought. */
export class TextSearch {
  readonly #sql: Sql;
  readonly #partiesByWord: Map<string, string[]>;
  readonly #sample: string[];

  private constructor(sql: Sql, partiesByWord: Map<string, string[]>, sample: string[]) {
    this.#sql = sql;
    this.#partiesByWord = partiesByWord;
    this.#sample = sample;
  }

  /** `words` are all that may be sought among parties. `wantsText` says whether any is sought elsewhere. */
  static async prepare(sql: Sql, tenantId: string, words: string[], wantsText: boolean): Promise<TextSearch> {
    const distinct = [...new Set(words)].slice(0, MAX_LOOKUPS);
    const parties = distinct.map(async (word): Promise<[string, string[]]> => {
      const rows = await sql<{ text: string }[]>`
        select text from parties where tenant_id = ${tenantId} and text like ${containing(word)} limit ${MAX_PARTIES + 1}`;

      return [word, rows.map(({ text }) => text)];
    });
    const [sample, partiesByWord] = await Promise.all([wantsText ? sampleOfTexts(sql) : [], Promise.all(parties)]);

    return new TextSearch(sql, new Map(partiesByWord), sample);
  }

  inParties(word: string): Fragment {
    const sql = this.#sql;
    const parties = this.#partiesByWord.get(word);

    // With `like`, the planner would take it for rare.
    if (!parties || parties.length > MAX_PARTIES)
      return sql`strpos(array_to_string(search.parties, ' '), ${searchable(word)}) > 0`;

    return parties.length === 0 ? sql`false` : sql`search.parties && ${parties}::text[]`;
  }

  /**
   * In the file name or an invoice's number. The index would read the list of each trigram, and that of "xml" is as
   * long as the history. So for a rare word it is asked for the rarest few, and the rows that have them are compared.
   */
  inText(word: string): Fragment {
    const sql = this.#sql;
    const sought = searchable(word);
    const countOf = (part: string): number => this.#sample.filter((text) => text.includes(part)).length;
    const trigrams = [...new Set([...sought.matchAll(/(?=([a-z\d]{3}))/g)].map((match) => match[1] ?? ''))];

    if (trigrams.length === 0 || this.#sample.length === 0 || countOf(sought) > 0)
      return sql`search.text like ${containing(word)}`;

    const ranked = trigrams.map((trigram) => ({ trigram, count: countOf(trigram) })).sort((a, b) => a.count - b.count);
    const telling = ranked
      .slice(0, TRIGRAMS.most)
      .filter(
        ({ count }, rank) => rank === 0 || count === 0 || (rank < TRIGRAMS.seen && count < this.#sample.length / 2),
      );

    return telling.reduce(
      (rest, { trigram }) => sql`search.text like ${containing(trigram)} and ${rest}`,
      sql`strpos(search.text, ${sought}) > 0`,
    );
  }

  anywhere(word: string): Fragment {
    return this.#sql`(${this.inText(word)} or ${this.inParties(word)})`;
  }
}

/** The hundred or so that Postgres keeps for its own plans. They decide how rows are found, never which. */
async function sampleOfTexts(sql: Sql): Promise<string[]> {
  const [statistics] = await sql<{ texts: string[] }[]>`
    select coalesce(histogram_bounds::text::text[], '{}') || most_common_vals::text::text[] as texts from pg_stats
    where schemaname = current_schema() and tablename = 'document_search' and attname = 'text'`;

  return statistics?.texts ?? [];
}
