import { useState, type ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { common } from '../texts/common.js';
import type { Labelling } from '../ui/fields.js';
import { OptionList, Picker, PICKER_PAGE_SIZE, type Picking } from '../ui/picker.js';
import { CompanyName, companyName } from './company-name.js';

export function CompanyOptions({ includeRetired, ...picking }: Picking & { includeRetired?: true }): ReactNode {
  const [q, setQ] = useState('');
  const query = { q, includeRetired, sort: 'name', limit: PICKER_PAGE_SIZE } as const;
  const found = useAnswer('listCompanies', { query }, { keepsLast: true });

  return <OptionList search={q} onSearch={setQ} found={found} nameOf={companyName} {...picking} />;
}

/** With a `name`, the chosen company's id is among the values of the form. */
export function CompanyPicker(props: Labelling & Picking & { name?: string; value: string | undefined }): ReactNode {
  const { name, value, none, onPick, ...labelling } = props;

  return (
    <>
      <Picker
        {...labelling}
        chosen={value === undefined ? (none ?? common.choose) : <CompanyName id={value} />}
        onPick={onPick}
      >
        {(pick) => <CompanyOptions none={none} onPick={pick} />}
      </Picker>
      <input type="hidden" name={name} value={value ?? ''} />
    </>
  );
}
