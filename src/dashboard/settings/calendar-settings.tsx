import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import type { Answer } from '../../client/index.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { TranslatedError } from '../api/problems.js';
import { formatCount } from '../formats/numbers.js';
import { formatCalendarDate } from '../formats/times.js';
import { common } from '../texts/common.js';
import { calendar } from '../texts/register/calendar.js';
import { Button } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { Field, Select, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';

type Tenant = Answer<'getOwnTenant'>;

const SPANISH_ZONES = ['Europe/Madrid', 'Atlantic/Canary'];
const DAY_FIELD = { type: 'date', min: '1990-01-01', max: '2999-12-31' };

function readCalendar(values: FormValues): Pick<Tenant, 'timeZone' | 'answerDays' | 'worklistFrom'> {
  return {
    timeZone: values.text('timeZone'),
    answerDays: Number(values.text('answerDays')),
    worklistFrom: values.textOrNull('worklistFrom'),
  };
}

export function CalendarSettings({ tenant }: { tenant: Tenant }): ReactNode {
  const valija = useValija();
  const zones = [...SPANISH_ZONES, tenant.timeZone, ...Intl.supportedValuesOf('timeZone')];
  const options = Object.fromEntries(zones.map((zone) => [zone, zone.replaceAll('_', ' ')]));

  const save = (values: FormValues): Promise<unknown> =>
    values.saveChanges(readCalendar, (body) => valija.call('changeOwnTenant', { body }));

  return (
    <Card title={calendar.title} description={calendar.help}>
      <Form key={tenant.timeZone} submitLabel={calendar.save} submit={save} success={common.saved}>
        <Field label={calendar.timeZone} hint={calendar.timeZoneHelp}>
          {(control) => <Select {...control} name="timeZone" options={options} defaultValue={tenant.timeZone} />}
        </Field>
        <TextField
          label={calendar.answerDays}
          hint={calendar.answerDaysHelp}
          name="answerDays"
          type="number"
          min={1}
          max={LIMITS.maxAnswerDays}
          defaultValue={tenant.answerDays}
          required
        />
        <TextField
          label={calendar.worklistFrom}
          hint={calendar.worklistFromHelp}
          name="worklistFrom"
          defaultValue={tenant.worklistFrom ?? ''}
          optional
          {...DAY_FIELD}
        />
      </Form>
    </Card>
  );
}

export function HolidaySettings({ tenant }: { tenant: Tenant }): ReactNode {
  const valija = useValija();

  // The API takes the whole list. It is read just before, so that a colleague's change is not undone.
  const setHoliday = async (day: string, isHoliday: boolean): Promise<string> => {
    const others = (await valija.call('getOwnTenant')).holidays.filter((each) => each !== day);
    const holidays = isHoliday ? [...others, day].sort() : others;

    if (holidays.length > LIMITS.holidaysPerTenant)
      throw new TranslatedError(calendar.tooMany(formatCount(LIMITS.holidaysPerTenant)));

    await valija.call('changeOwnTenant', { body: { holidays } });

    return formatCalendarDate(day);
  };

  const remove = useChange((day: string) => setHoliday(day, false), { success: calendar.removed });

  return (
    <Card title={calendar.holidays} description={calendar.holidaysHelp}>
      {tenant.holidays.length > 0 && (
        <div className="row">
          {tenant.holidays.map((day) => (
            <Button
              key={day}
              small
              busy={remove.busy}
              aria-label={calendar.remove(formatCalendarDate(day))}
              onClick={() => remove.run(day)}
            >
              {formatCalendarDate(day)}
              <X />
            </Button>
          ))}
        </div>
      )}
      <Form
        submitLabel={calendar.add}
        submit={(values) => setHoliday(values.text('holidays'), true)}
        success={calendar.added}
      >
        <TextField label={calendar.holiday} name="holidays" required {...DAY_FIELD} />
      </Form>
    </Card>
  );
}
