import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { Choice, Choices } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';

type Listing = Peer['vouching'];
type Field = 'vouching' | 'visibility';

interface ListingChoicesProps {
  name: Field;
  label: string;
  options: Record<Listing, { name: string; help: string }>;
}

/** How far a company is made known through an introducer, which is not at all unless the user says so. */
export function ListingChoices({ name, label, options }: ListingChoicesProps): ReactNode {
  return (
    <Choices label={label}>
      {Object.entries(options).map(([value, option]) => (
        <Choice
          key={value}
          type="radio"
          label={option.name}
          hint={option.help}
          name={name}
          value={value}
          defaultChecked={value === 'none'}
        />
      ))}
    </Choices>
  );
}

/** `none` is not sent: it is the default, and pairing takes nothing away from a company that is a peer already. */
export function readListing(values: FormValues, name: Field): Listing | undefined {
  const value = values.text(name);

  return value === 'listed' || value === 'introduced' ? value : undefined;
}
