import { searchable } from '../../base/text.js';
import type { Fragment, Sql } from '../../store/store.js';
import { contains, hasApostrophe, literalParts } from '../../store/text-match.js';
import { joined, mayContain, mayName, type TextCondition } from './text-condition.js';

/** A word that matches more parties than this is common, so scanning documents newest first soon finds a page. */
const MAX_PARTIES = 200;

/** Only this many words are looked up in `parties`. Any further words just filter the rows that those find. */
const MAX_LOOKUPS = 12;

/** Limits on the trigrams given to the index: `seen` for those that occur in the sample of texts, `most` for all. */
const TRIGRAMS = { seen: 4, most: 12 };

/** Builds the conditions for words, choosing each one's form by how common its word is. */
export class TextSearch {
  readonly #sql: Sql;
  readonly #partiesByWord: Map<string, string[]>;
  readonly #sample: string[];

  private constructor(sql: Sql, partiesByWord: Map<string, string[]>, sample: string[]) {
    this.#sql = sql;
    this.#partiesByWord = partiesByWord;
    this.#sample = sample;
  }

  /** `words` are those that may go to `inParties`. `wantsText` says whether `inText`, which needs a sample, is used. */
  static async prepare(sql: Sql, tenantId: string, words: string[], wantsText: boolean): Promise<TextSearch> {
    const distinct = [...new Set(words)].slice(0, MAX_LOOKUPS);
    const parties = distinct.map(async (word): Promise<[string, string[]]> => {
      const rows = await sql<{ text: string }[]>`
        select text from parties where tenant_id = ${tenantId} and ${contains(sql, sql`text`, word)} limit ${MAX_PARTIES + 1}`;

      return [word, rows.map(({ text }) => text)];
    });
    const [sample, partiesByWord] = await Promise.all([wantsText ? sampleOfTexts(sql) : [], Promise.all(parties)]);

    return new TextSearch(sql, new Map(partiesByWord), sample);
  }

  inParties(word: string): TextCondition {
    const sql = this.#sql;
    const parties = this.#partiesByWord.get(word);

    if (parties?.length === 0) return { row: sql`false`, block: sql`false`, isRare: true };
    if (parties && parties.length <= MAX_PARTIES)
      return { row: sql`search.parties && ${parties}::text[]`, block: mayName(sql, parties), isRare: false };

    // `coalesce` hides the pattern from the planner, which would assume that few rows match, and not scan newest first.
    const row = sql`coalesce(${contains(sql, sql`array_to_string(search.parties, ' ')`, word)}, false)`;

    return { row, block: sql`true`, isRare: false };
  }

  /** Matches the file name or an invoice number. */
  inText(word: string): TextCondition {
    const sql = this.#sql;
    const rare = this.#ifRare(word);

    return {
      row: rare ?? contains(sql, sql`search.text`, word),
      block: mayContain(sql, literalParts(word)),
      isRare: rare !== undefined,
    };
  }

  anywhere(word: string): TextCondition {
    return joined(this.#sql, 'or', [this.inText(word), this.inParties(word)]);
  }

  /**
   * A plain `like` reads the index entries of every trigram in the word, and a trigram such as "xml" is in nearly every
   * document. So for a rare word the index gets only the rarest trigrams, and `strpos` checks the rows that it finds.
   */
  #ifRare(word: string): Fragment | undefined {
    const sql = this.#sql;
    const sought = searchable(word);
    const countOf = (part: string): number => this.#sample.filter((text) => text.includes(part)).length;
    const trigrams = [...new Set([...sought.matchAll(/(?=([a-z\d]{3}))/g)].map((match) => match[1] ?? ''))];

    if (trigrams.length === 0 || this.#sample.length === 0 || countOf(sought) > 0 || hasApostrophe(word))
      return undefined;

    const ranked = trigrams.map((trigram) => ({ trigram, count: countOf(trigram) })).sort((a, b) => a.count - b.count);
    const rarest = ranked
      .slice(0, TRIGRAMS.most)
      .filter(
        ({ count }, rank) => rank === 0 || count === 0 || (rank < TRIGRAMS.seen && count < this.#sample.length / 2),
      );

    // With no trigram to spare the index, the whole word is better: the planner then sees how rare it is.
    if (rarest.length === trigrams.length) return contains(sql, sql`search.text`, word);

    return rarest.reduce(
      (rest, { trigram }) => sql`${contains(sql, sql`search.text`, trigram)} and ${rest}`,
      sql`strpos(search.text, ${sought}) > 0`,
    );
  }
}

/** The hundred or so texts in Postgres's planner statistics. They affect a search's speed, never its results. */
async function sampleOfTexts(sql: Sql): Promise<string[]> {
  const [statistics] = await sql<{ texts: string[] }[]>`
    select coalesce(histogram_bounds::text::text[], '{}') || most_common_vals::text::text[] as texts from pg_stats
    where schemaname = current_schema() and tablename = 'document_search' and attname = 'text'`;

  return statistics?.texts ?? [];
}
