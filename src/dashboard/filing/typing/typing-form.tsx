import { useRef, useState, type ReactNode } from 'react';
import type { Document } from '../../../client/index.js';
import type { TypedFields } from '../../../invoice/model/typed-totals.js';
import { useValija } from '../../api/connection.js';
import { TranslatedError } from '../../api/problems.js';
import { documentName } from '../../documents/naming.js';
import { useFilters } from '../../navigation/parameters.js';
import { useScopedNavigate } from '../../navigation/scope.js';
import { common } from '../../texts/common.js';
import { discarding, typing, uploading } from '../../texts/filing.js';
import { invoices } from '../../texts/invoices.js';
import { textFor } from '../../texts/say.js';
import { warningNames } from '../../texts/warnings.js';
import { Button, ButtonLink } from '../../ui/button.js';
import { DialogButton } from '../../ui/dialog-button.js';
import { TextField } from '../../ui/fields.js';
import type { FormValues } from '../../ui/form-values.js';
import { Form } from '../../ui/form.js';
import { Segments } from '../../ui/segments.js';
import { DiscardDialog } from '../discarding.js';
import { hasNoTransport, TYPING_PARAMETER, typingPath, useShowChanged } from '../filed-document.js';
import { AccountField, PartyFields, type PartyTexts } from './party-fields.js';
import { figuresOf, rowsOf, TaxRows, Totals } from './tax-rows.js';
import { useNextUntyped } from './untyped-files.js';

const SHORT_TEXT = 60;
const DATES = { min: '1900-01-01', max: '2999-12-31' };

const DIRECTIONS = (['inbound', 'outbound'] as const).map((value) => ({ value, label: uploading.directions[value] }));
const KINDS = (['invoice', 'credit_note'] as const).map((value) => ({ value, label: invoices.kinds[value] }));

interface TypingFormProps {
  document: Document;
  /** What was typed before, and is being corrected. */
  earlier?: TypedFields;
  /** That of the peer that the document was sent to. It fills in the party until the user changes that. */
  buyerTaxId?: string | null;
}

export function TypingForm({ document, earlier, buyerTaxId }: TypingFormProps): ReactNode {
  const valija = useValija();
  const go = useScopedNavigate();
  const showChanged = useShowChanged();
  const [, changeUrl] = useFilters();
  const following = useNextUntyped(document);

  const [direction, setDirection] = useState(earlier?.direction ?? document.direction);
  const [kind, setKind] = useState(earlier?.kind ?? 'invoice');
  const [currency, setCurrency] = useState(earlier?.currency ?? 'EUR');
  const [rows, setRows] = useState(() => rowsOf(earlier ?? {}));
  const [changedParty, setParty] = useState<PartyTexts>();
  const party = changedParty ?? {
    name: earlier?.party.name ?? undefined,
    taxId: earlier?.party.taxId ?? buyerTaxId ?? '',
  };

  // Whether "Save" was pressed in place of "Save and next".
  const stays = useRef(false);

  const { id, companyId } = document;
  const next = earlier || !hasNoTransport(document) ? undefined : following;
  const close = (): void => changeUrl({ [TYPING_PARAMETER]: undefined });
  const goOn = (): void => (next === undefined ? close() : go(typingPath(next)));

  const submit = (values: FormValues): Promise<Document> => {
    const figures = figuresOf(rows);
    if (!figures) throw new TranslatedError(typing.badAmount);

    const body = {
      ...{ direction, kind, currency, ...figures },
      party: { name: values.textOrNull('party'), taxId: values.textOrNull('taxId') },
      series: values.textOrNull('series'),
      number: values.text('number'),
      issueDate: values.text('issueDate'),
      dueDate: values.textOrNull('dueDate'),
      account: values.textOrNull('account'),
    };

    return valija.call('typeInvoice', { params: { id }, body });
  };

  // A warning is best dealt with while the paper is at hand, so an invoice that has one stays on screen.
  const onDone = (saved: Document): void => {
    if (stays.current || warningsOf(saved).length > 0) close();
    else goOn();

    showChanged(saved);
  };

  const otherButtons = (
    <>
      {earlier || !hasNoTransport(document) ? (
        <Button onClick={close}>{common.cancel}</Button>
      ) : (
        <DialogButton variant="quiet" opens={<DiscardDialog document={document} onDone={goOn} />}>
          {discarding.discard}
        </DialogButton>
      )}
      {next !== undefined && (
        <>
          <ButtonLink variant="quiet" to={typingPath(next)}>
            {typing.skip}
          </ButtonLink>
          <Button onClick={({ currentTarget }) => currentTarget.form?.requestSubmit()}>{common.save}</Button>
        </>
      )}
    </>
  );

  return (
    // `requestSubmit` has no submitter, which tells it from the main button and from Enter.
    <div onSubmitCapture={({ nativeEvent }) => (stays.current = nativeEvent.submitter === null)}>
      <Form
        submitLabel={next === undefined ? common.save : typing.saveAndNext}
        {...{ submit, onDone, otherButtons }}
        success={savedText}
      >
        <div className="row">
          {hasNoTransport(document) && (
            <Segments label={typing.side} value={direction} options={DIRECTIONS} onChange={setDirection} />
          )}
          <Segments label={typing.kind} value={kind} options={KINDS} onChange={setKind} />
        </div>
        <PartyFields {...{ companyId, direction, party }} onChange={setParty} />
        <div className="field-grid">
          <TextField
            label={typing.number}
            name="number"
            required
            maxLength={SHORT_TEXT}
            defaultValue={earlier?.number}
          />
          <TextField
            label={invoices.series}
            name="series"
            optional
            maxLength={SHORT_TEXT}
            defaultValue={earlier?.series ?? ''}
          />
          <TextField
            label={invoices.issued}
            name="issueDate"
            type="date"
            required
            {...DATES}
            defaultValue={earlier?.issueDate}
          />
          <TextField
            label={invoices.due}
            name="dueDate"
            type="date"
            optional
            {...DATES}
            defaultValue={earlier?.dueDate ?? ''}
          />
        </div>
        <TaxRows rows={rows} onChange={setRows} />
        <div className="typed-totals">
          <TextField
            ref={(input) => input?.setCustomValidity(/^[A-Z]{3}$/.test(currency) ? '' : typing.badCurrency)}
            label={typing.currency}
            name="currency"
            maxLength={3}
            value={currency}
            onChange={({ target }) => setCurrency(target.value.toUpperCase())}
          />
          <Totals rows={rows} currency={currency} />
        </div>
        {kind === 'credit_note' && <small>{typing.creditNote}</small>}
        <AccountField {...{ companyId, direction, party }} first={earlier?.account ?? ''} />
      </Form>
    </div>
  );
}

/** That a file from a stranger is unverified is no news to whoever types it. */
function warningsOf(saved: Document): string[] {
  return (saved.invoices?.[0]?.warnings ?? []).flatMap(({ code }) =>
    code === 'seller_unverified' ? [] : (textFor(warningNames, code) ?? code),
  );
}

function savedText(saved: Document): string {
  const warnings = warningsOf(saved).join(', ');

  return warnings === '' ? typing.saved(documentName(saved)) : typing.savedWithWarnings(documentName(saved), warnings);
}
