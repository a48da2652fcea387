// Compares rows with what is stored and with each other, for companies and peers alike.
import { groupBy } from '../../base/group-by.js';
import { isInvalidTaxId } from '../../base/tax-id-check.js';
import { taxIdsMatch, taxKeyOf } from '../../base/tax-id.js';
import { searchable } from '../../base/text.js';
import { tidy } from '../../spreadsheet/cells.js';
import { addressesIn } from './addresses.js';
import { noteDoubt, UPDATED_FIELDS, type ImportedRow, type UpdatedField } from './rows.js';

type Facts = Partial<Record<UpdatedField, string | null>>;

/** A file may have a row for each of a partner's contacts. The first row's values then count. */
const MAY_DIFFER: UpdatedField[] = ['email', 'language'];

/** A company or peer, stored or in the file. */
interface Holder {
  name: string;
  taxId?: string | null | undefined;
}

/** "Muñoz, S.L." and "MUNOZ SL" are one name. */
export function nameKeyOf(name: string): string {
  return searchable(name).replace(/[^\p{L}\p{N}]/gu, '');
}

/** Settles the outcomes of all the rows that mean one stored company or peer. If they disagree, none changes it. */
export function compareWithStored(rows: ImportedRow[], stored: Facts & { id: string }, update: boolean): void {
  const [first, ...repeats] = rows;
  if (!first) return;

  const agree = repeats.every((row) => changesOf(first, row).every(({ field }) => MAY_DIFFER.includes(field)));
  for (const row of repeats) markRepeat(row, first);

  for (const row of rows) {
    row.id = stored.id;
    row.changes = row === first || !agree ? changesOf(stored, row) : [];
    row.outcome = update && row.changes.length > 0 ? 'updated' : 'exists';

    if (row.outcome === 'updated' && !agree) noteDoubt(row, 'rows_disagree');
  }
}

export function markRepeat(row: ImportedRow, first: ImportedRow): void {
  row.outcome = 'exists';
  row.sameAsRow = first.row;

  if (changesOf(first, row).length === 0) return;

  row.warnings.push({ code: 'repeated_row', message: `Row ${first.row} means the same one, and says something else.` });
}

/**
 * Returns a function that warns of a row's tax id if it is wrong, or if one of `holders` is somebody else and has it. Call
 * it once the outcomes are settled.
 */
export function taxIdWarner<Each extends Holder>(
  holders: Each[],
): (row: ImportedRow, isOther: (holder: Each) => boolean) => void {
  const byKey = groupBy(holders, ({ taxId }) => taxKeyOf(taxId ?? null));

  return (row, isOther) => {
    const { taxId } = row;
    if (taxId === undefined) return;

    const other = byKey.get(taxKeyOf(taxId))?.find((each) => isOther(each) && taxIdsMatch(taxId, each.taxId ?? ''));

    if (other) {
      // This says why a row repeats another, so it takes the place of that warning.
      row.warnings = [
        { code: 'duplicate_tax_id', message: `"${other.name}" has this tax id too.`, otherName: other.name },
        ...row.warnings.filter(({ code }) => code !== 'repeated_row'),
      ];
    }

    if (isInvalidTaxId(taxId)) {
      row.warnings.unshift({
        code: 'invalid_tax_id',
        message: `"${taxId}" is not a valid tax id. Check it for a typo.`,
      });
    }
  };
}

/** An empty cell changes nothing. */
function changesOf(before: Facts, row: ImportedRow): ImportedRow['changes'] {
  const asRead = (field: UpdatedField, text: string): string =>
    field === 'addresses' ? addressesIn(text).join(', ') : tidy(text);

  return UPDATED_FIELDS.flatMap((field) => {
    const from = before[field] ?? null;
    const to = asRead(field, row[field] ?? '');

    return to === '' || to === asRead(field, from ?? '') ? [] : [{ field, from, to }];
  });
}
