const DAY_MS = 86_400_000;

/** An IANA name that this Node knows. Later versions of Node also take an offset, which is refused on all alike. */
export function isTimeZone(name: string): boolean {
  // The default of a setting, which so does not load Intl's data at every start.
  if (name === 'UTC') return true;

  try {
    return /^[a-z]/i.test(name) && Boolean(offsetFormat(name));
  } catch (error) {
    if (error instanceof RangeError) return false;

    throw error;
  }
}

/** Converts between instants and what clocks and calendars show in one place. */
export class TimeZone {
  /** Undefined for UTC, which so needs none of Intl's data in memory. */
  readonly #offsets: Intl.DateTimeFormat | undefined;

  constructor(readonly name = 'UTC') {
    this.#offsets = name === 'UTC' ? undefined : offsetFormat(name);
  }

  /** YYYY-MM-DD HH:MM:SS. */
  clockAt(time: Date): string {
    return new Date(this.#clockMs(time.getTime())).toISOString().replace(/T(.{8}).*/, ' $1');
  }

  /** YYYY-MM-DD. */
  dayAt(time: Date): string {
    return this.clockAt(time).slice(0, -' HH:MM:SS'.length);
  }

  startOf(day: string): Date {
    return new Date(this.#firstReaching(Date.parse(day)));
  }

  /** The day's last millisecond. */
  endOf(day: string): Date {
    return new Date(this.#firstReaching(Date.parse(day) + DAY_MS) - 1);
  }

  /** `clockMs` is a reading, counted as if in UTC. For one that the clocks skip, this is when they jump. */
  whenClockShows(clockMs: number): Date {
    return new Date(this.#firstReaching(clockMs));
  }

  /** Searches, since the offset may change on that very day, and in some places the clocks skip midnight. */
  #firstReaching(clockMs: number): number {
    let [early, late] = [clockMs - DAY_MS, clockMs + DAY_MS];

    while (late - early > 1) {
      const middle = Math.floor((early + late) / 2);

      if (this.#clockMs(middle) < clockMs) early = middle;
      else late = middle;
    }

    return late;
  }

  /** The instant at which a clock in UTC shows what this zone's shows at `ms`. */
  #clockMs(ms: number): number {
    const offset = /GMT([+\-−])(\d\d):(\d\d)(?::(\d\d))?/.exec(this.#offsets?.format(ms) ?? '');
    if (!offset) return ms;

    const [, sign, hours, minutes, seconds = 0] = offset;

    return ms + (sign === '+' ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  }
}

function offsetFormat(timeZone: string): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
}

/** For a reader whose time zone is unknown, as in a mail: "8 January 2027 at 09:30 UTC". */
export function utcMinuteIn(language: string, moment: Date): string {
  const locale = language === 'en' ? 'en-GB' : language;

  return `${moment.toLocaleString(locale, { dateStyle: 'long', timeStyle: 'short', timeZone: 'UTC' })} UTC`;
}

const knownZones = new Map<string, TimeZone>();

/** For a zone that is used again and again, as a tenant's is. Making one is slow, and there are only some hundreds. */
export function zoneNamed(name: string): TimeZone {
  const zone = knownZones.get(name.toLowerCase()) ?? new TimeZone(name);
  knownZones.set(name.toLowerCase(), zone);

  return zone;
}
