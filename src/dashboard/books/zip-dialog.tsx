import { FileArchive } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Quarter } from '../../base/calendar/quarters.js';
import { useValija } from '../api/connection.js';
import { TranslatedError } from '../api/problems.js';
import { saveUrl } from '../api/save-file.js';
import { AboutCompany } from '../navigation/about-company.js';
import { language } from '../preferences/language.js';
import { books, zip as texts } from '../texts/books/books.js';
import { problems } from '../texts/problems.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice, Choices } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { quarterName } from '../worklist/quarters.js';

const ORIGINALS = ['quarter', 'year', 'none'] as const;

/** An answer to HEAD has no body, so its status is all there is to explain. */
const REFUSALS: Record<number, string> = { 413: texts.tooLarge, 429: texts.busy, 503: texts.busy };

interface ZipProps {
  chosen: Quarter;
  /** Without it, the ZIP has every client. */
  companyId?: string;
}

export function ZipButton({ chosen, companyId }: ZipProps): ReactNode {
  const isOfAll = companyId === undefined;

  return (
    <AboutCompany id={companyId ?? null}>
      <DialogButton
        variant={isOfAll ? 'primary' : undefined}
        icon={FileArchive}
        opens={<ZipDialog chosen={chosen} companyId={companyId} />}
      >
        {isOfAll ? texts.ofAll : texts.ofOne}
      </DialogButton>
    </AboutCompany>
  );
}

function ZipDialog({ chosen: { year, quarter }, companyId }: ZipProps): ReactNode {
  const valija = useValija();

  // The browser streams it to disk, but gives no reason for a refused download. So a HEAD request checks first.
  const save = async (values: FormValues): Promise<void> => {
    const originals = ORIGINALS.find((each) => each === values.text('originals'));
    const url = valija.urlOf('exportQuarter', { query: { year, quarter, companyId, originals, locale: language } });

    const { ok, status } = await fetch(url, { method: 'HEAD' }).catch((cause: unknown) => {
      throw new TranslatedError(problems.network_error, { cause });
    });
    if (!ok) throw new TranslatedError(REFUSALS[status] ?? texts.failed);

    saveUrl(url);
  };

  return (
    <FormDialog
      title={texts.title(quarterName({ year, quarter }))}
      description={texts.help}
      submitLabel={texts.download}
      submit={save}
      success={texts.started}
    >
      <Choices label={texts.originals}>
        {ORIGINALS.map((value) => (
          <Choice
            key={value}
            type="radio"
            name="originals"
            value={value}
            label={texts.originalsOf[value]}
            defaultChecked={value === 'quarter'}
          />
        ))}
      </Choices>
      <small>{`${books.givesNumbers} ${books.notValidated}`}</small>
    </FormDialog>
  );
}
