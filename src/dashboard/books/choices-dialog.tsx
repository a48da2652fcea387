import type { ReactNode } from 'react';
import { nextPeriod, periodAt, periodOf, quarterOf } from '../../base/calendar/quarters.js';
import { useValija } from '../api/connection.js';
import { invoiceNumber } from '../documents/naming.js';
import { amountAsTyped } from '../formats/numbers.js';
import { inBook, choices as texts } from '../texts/books/choices.js';
import {
  concepts,
  idTypes,
  invoiceTypes,
  operationKeys,
  propertySituations,
  qualifications,
  type BookChoices,
  type InvoiceInBook,
} from '../texts/books/codes.js';
import type { Balance } from '../texts/books/payments.js';
import { common } from '../texts/common.js';
import { invoices } from '../texts/invoices.js';
import { FormDialog } from '../ui/dialog.js';
import { Disclosure } from '../ui/disclosure.js';
import { Choice, TextField } from '../ui/fields.js';
import { quarterName } from '../worklist/quarters.js';
import { ActivityFields, CheckedField, CodeField, ListField, PercentField } from './book-fields.js';
import { readChoices, readCountry, readExchangeRate } from './read-choices.js';
import { TaxRowsField } from './tax-rows-field.js';

/** VAT can be deducted for four years. */
const YEARS_AHEAD = 4;

interface ChoicesProps {
  balance: Balance;
  place: InvoiceInBook;
}

export function ChoicesDialog({ balance, place }: ChoicesProps): ReactNode {
  const valija = useValija();
  const { choices, omission, doubts } = place;
  const params = { id: balance.documentId, index: balance.index };
  const needsTaxes = omission === 'no_amounts' || doubts.includes('no_rates') || doubts.includes('rows_differ');

  // The gateway replaces all choices at once, so the changes go on top of what it has now.
  const save = async (changes: BookChoices): Promise<unknown> => {
    const now = await valija.call('getInvoiceInBook', { params });

    return valija.call('setBookChoices', { params, body: { ...now.choices, ...changes } });
  };

  return (
    <FormDialog
      title={inBook.correctTitle(invoiceNumber(balance.invoice) ?? invoices.invoice)}
      description={inBook.correctHelp}
      wide
      submitLabel={common.save}
      submit={(values) => values.saveChanges(readChoices, save)}
      success={common.saved}
    >
      <CommonChoices balance={balance} place={place} />
      <Disclosure label={texts.taxes} open={needsTaxes || choices.taxes !== undefined}>
        <TaxRowsField first={choices.taxes} />
      </Disclosure>
      <Disclosure label={texts.more}>
        <OtherChoices balance={balance} place={place} />
      </Disclosure>
    </FormDialog>
  );
}

function CommonChoices({ balance, place }: ChoicesProps): ReactNode {
  const { side, invoice, isSubstitute } = balance;
  const { choices, rows, doubts } = place;
  const isPurchase = side === 'received';
  const isCorrective =
    isSubstitute ||
    choices.isSubstitute !== undefined ||
    invoice.kind === 'credit_note' ||
    doubts.includes('unclear_corrective') ||
    rows.some(({ invoiceType }) => invoiceType?.startsWith('R'));

  return (
    <>
      <div className="field-grid">
        <QuarterField label={texts.period} name="period" balance={balance} first={choices.period} />
        {(invoice.currency !== 'EUR' || choices.exchangeRate !== undefined) && (
          <CheckedField
            label={texts.exchangeRate(invoice.currency ?? texts.unit)}
            name="exchangeRate"
            inputMode="decimal"
            read={readExchangeRate}
            advice={texts.badExchangeRate}
            defaultValue={amountAsTyped(choices.exchangeRate ?? '')}
          />
        )}
        {isPurchase ? (
          <>
            <PercentField label={texts.deductiblePercent} name="deductiblePercent" first={choices.deductiblePercent} />
            <PercentField
              label={texts.reverseChargeRate}
              hint={texts.reverseChargeHint}
              name="reverseChargeRate"
              first={choices.reverseChargeRate}
            />
          </>
        ) : (
          <CodeField
            label={texts.qualification}
            name="qualification"
            names={qualifications}
            first={choices.qualification}
            mayBeEmpty
          />
        )}
        {isCorrective && (
          <ListField
            label={texts.isSubstitute}
            name="isSubstitute"
            options={Object.entries(texts.substitutions)}
            first={choices.isSubstitute?.toString()}
            mayBeEmpty
          />
        )}
        {(choices.concept !== undefined || rows.some(({ concept }) => concept)) && (
          <CodeField
            label={texts.concepts[side]}
            name="concept"
            names={concepts[side]}
            first={choices.concept}
            mayBeEmpty
          />
        )}
      </div>
      {isPurchase && <Choice label={texts.isInvestment} name="isInvestment" defaultChecked={choices.isInvestment} />}
      <Choice
        label={texts.isExcluded}
        hint={texts.isExcludedHint}
        name="isExcluded"
        defaultChecked={choices.isExcluded}
      />
    </>
  );
}

function OtherChoices({ balance, place: { choices } }: ChoicesProps): ReactNode {
  const { side } = balance;
  const day = { type: 'date', max: '9999-12-31' };

  return (
    <>
      <div className="field-grid">
        <CodeField
          label={texts.invoiceType}
          name="invoiceType"
          names={invoiceTypes}
          first={choices.invoiceType}
          mayBeEmpty
        />
        <CodeField
          label={texts.operationKey}
          name="operationKey"
          names={operationKeys[side]}
          first={choices.operationKey}
          mayBeEmpty
        />
        <TextField {...day} label={texts.operationDate} name="operationDate" defaultValue={choices.operationDate} />
        {side === 'received' && (
          <>
            <TextField {...day} label={texts.receivedOn} name="receivedOn" defaultValue={choices.receivedOn} />
            <QuarterField label={texts.deductIn} name="deductIn" balance={balance} first={choices.deductIn} />
          </>
        )}
        <ActivityFields first={choices.activity} mayBeEmpty />
        <CodeField label={texts.idType} name="idType" names={idTypes} first={choices.idType} mayBeEmpty />
        <CheckedField
          label={texts.country}
          name="country"
          read={readCountry}
          advice={texts.badCountry}
          defaultValue={choices.country}
        />
        <TextField
          label={texts.billingAgreement}
          name="billingAgreement"
          maxLength={15}
          defaultValue={choices.billingAgreement}
        />
        <CodeField
          label={texts.propertySituation}
          name="property"
          names={propertySituations}
          first={choices.property?.situation}
          mayBeEmpty
        />
        <TextField
          label={texts.propertyReference}
          name="property.reference"
          maxLength={20}
          defaultValue={choices.property?.reference}
        />
      </div>
      {side === 'issued' && (
        <Choice
          label={texts.isGenuine}
          hint={texts.isGenuineHint}
          name="isGenuine"
          defaultChecked={choices.isGenuine}
        />
      )}
    </>
  );
}

/** Offers the quarters from the start of the year before the invoice's. */
function QuarterField(props: {
  label: string;
  name: string;
  balance: Balance;
  first: BookChoices['period'];
}): ReactNode {
  const { balance, first, ...field } = props;
  const { year, quarter } = quarterOf(periodAt(balance.invoice.issueDate ?? balance.arrivedOn));
  const last = periodOf({ year: year + YEARS_AHEAD, quarter });
  const periods = new Set(first ? [periodOf(first)] : []);

  for (let period = periodOf({ year: year - 1, quarter: 1 }); period <= last; period = nextPeriod(period))
    periods.add(period);

  return (
    <ListField
      {...field}
      options={[...periods]
        .sort((one, other) => one - other)
        .map((period) => [String(period), quarterName(quarterOf(period))])}
      first={first && String(periodOf(first))}
      mayBeEmpty
    />
  );
}
