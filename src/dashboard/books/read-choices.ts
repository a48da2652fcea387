import { quarterOf } from '../../base/calendar/quarters.js';
import { TranslatedError } from '../api/problems.js';
import { choices as texts } from '../texts/books/choices.js';
import { idTypes, invoiceTypes, qualifications, type BookChoices } from '../texts/books/codes.js';
import { fieldFaults } from '../texts/field-faults.js';
import type { FormValues } from '../ui/form-values.js';
import { readActivity, readPercent } from './book-fields.js';
import { readTaxRows } from './tax-rows-field.js';

/** Unlike an amount, "1.085" is never a thousand here. */
export function readExchangeRate(typed: string): string | undefined {
  return /^(?=.*[1-9])\d{1,6}(\.\d{1,10})?$/.exec(typed.trim().replace(/[,']/, '.'))?.[0];
}

export function readCountry(typed: string): string | undefined {
  return /^[A-Z]{2}$/.exec(typed.trim().toUpperCase())?.[0];
}

/** Every choice is named, so that one that was emptied shows as a change to undefined. */
export function readChoices(values: FormValues): BookChoices {
  const text = (name: string): string | undefined => values.textOrNull(name) ?? undefined;
  const flag = (name: string): true | undefined => values.has(name) || undefined;
  const quarter = (name: string): BookChoices['period'] => (text(name) ? quarterOf(Number(text(name))) : undefined);
  const code = <Code extends string>(name: string, known: Record<Code, string>): Code | undefined =>
    (Object.keys(known) as Code[]).find((each) => each === text(name));

  const [activity, situation, reference] = [readActivity(values), text('property'), values.text('property.reference')];
  if (!activity && text('activity.heading'))
    throw new TranslatedError(`${fieldFaults.check(texts.heading)} ${texts.needsActivity}`);
  if (!situation && reference)
    throw new TranslatedError(`${fieldFaults.check(texts.propertyReference)} ${texts.needsSituation}`);

  return {
    isExcluded: flag('isExcluded'),
    period: quarter('period'),
    isSubstitute: text('isSubstitute') ? text('isSubstitute') === 'true' : undefined,
    isGenuine: flag('isGenuine'),
    exchangeRate: readExchangeRate(values.text('exchangeRate')),
    taxes: readTaxRows(values),
    invoiceType: code('invoiceType', invoiceTypes),
    activity,
    concept: text('concept'),
    operationKey: text('operationKey'),
    qualification: code('qualification', qualifications),
    operationDate: text('operationDate'),
    receivedOn: text('receivedOn'),
    idType: code('idType', idTypes),
    country: readCountry(values.text('country')),
    deductiblePercent: readPercent(values.text('deductiblePercent')),
    deductIn: quarter('deductIn'),
    isInvestment: flag('isInvestment'),
    reverseChargeRate: readPercent(values.text('reverseChargeRate')),
    billingAgreement: text('billingAgreement'),
    property: situation ? { situation, reference } : undefined,
  };
}
