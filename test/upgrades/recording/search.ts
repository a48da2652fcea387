// Summaries of the history, which searches trust. Only a full block of positions gets them.
import { BLOCK_POSITIONS } from '../../../src/queue/search/summary.js';
import { until, type Studio } from './studio.js';

export async function recordSearch(studio: Studio) {
  const { site } = studio;

  await studio.drained();
  await site.sql(`select max(nextval('positions')) from generate_series(1, ${BLOCK_POSITIONS})`);
  await until(async () => (await site.sql('select from search_changes')).length === 0);
}
