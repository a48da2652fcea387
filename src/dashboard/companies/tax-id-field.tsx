import { useEffect, useState, type ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import { useAnswer } from '../api/answers.js';
import { taxIds } from '../texts/tax-ids.js';
import { words } from '../texts/words.js';
import { TextField } from '../ui/fields.js';
import { Notice } from '../ui/notice.js';

const PAUSE_MS = 300;

interface Subject {
  /** The company or peer. One that is still to be created has no id. */
  of?: { id?: string; taxId: string | null };
  /** For a peer: its company. */
  peersOf?: string;
}

interface TaxIdFieldProps extends Subject {
  label?: string;
  hint: string;
  optional?: boolean;
  /** Called when the typing pauses. The form then says itself who has that tax id, in place of the field's warning. */
  onSettled?: (taxId: string) => void;
}

/** Warns when the typing pauses. It never stops the form: an id from abroad may be right however it looks. */
export function TaxIdField({
  of,
  peersOf,
  label = words.taxId,
  hint,
  optional,
  onSettled,
}: TaxIdFieldProps): ReactNode {
  const [typed, setTyped] = useState(of?.taxId ?? '');
  const [settled, setSettled] = useState(typed);
  const answer = useWarning(settled, { of, peersOf }, onSettled === undefined);
  const warning = typed === settled ? answer : undefined;

  useEffect(() => {
    const timer = setTimeout(() => setSettled(typed), PAUSE_MS);

    return () => clearTimeout(timer);
  }, [typed]);

  useEffect(() => onSettled?.(settled.trim()), [settled, onSettled]);

  return (
    <TextField
      label={label}
      hint={warning ?? hint}
      hintTone={warning === undefined ? 'neutral' : 'warning'}
      optional={optional}
      name="taxId"
      defaultValue={of?.taxId ?? ''}
      maxLength={LIMITS.taxIdLength}
      onChange={({ target }) => setTyped(target.value)}
    />
  );
}

/** The same warning on the company's or peer's page, for whoever saved before the form could show it. */
export function TaxIdNotice(subject: Subject): ReactNode {
  const warning = useWarning(subject.of?.taxId ?? '', subject);

  return warning !== undefined && <Notice tone="warning">{warning}</Notice>;
}

/** The gateway does the checking, which spares the dashboard a library. Without its answer there is no warning. */
function useWarning(text: string, { of, peersOf }: Subject, namesHolder = true): string | undefined {
  const taxId = text.replace(/\s+/g, ' ').trim();
  const { data } = useAnswer('getTaxIdCheck', { query: { taxId, peersOf } }, { pace: 'once', enabled: taxId !== '' });
  const other = namesHolder && data?.holders.find(({ id }) => id !== of?.id);

  const warnings = [
    data?.invalid && taxIds.invalid,
    other && (peersOf === undefined ? taxIds.companyHasIt : taxIds.peerHasIt)(other.name),
  ];

  return warnings.filter(Boolean).join(' ') || undefined;
}
