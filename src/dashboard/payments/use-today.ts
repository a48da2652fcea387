import { isTimeZone, zoneNamed } from '../../base/calendar/time-zone.js';
import { useAnswer } from '../api/answers.js';
import { dateFieldValue, MINUTE_MS } from '../formats/times.js';
import { useNow } from '../ui/time.js';

/** Today in the tenant's time zone, by which the gateway judges days. The browser's zone stands in while it is unknown. */
export function useToday(): string {
  const timeZone = useAnswer('getOwnTenant', {}, { pace: 'still' }).data?.timeZone ?? '';
  const now = new Date(useNow(MINUTE_MS));

  return isTimeZone(timeZone) ? zoneNamed(timeZone).dayAt(now) : dateFieldValue(now);
}
