import type { ReactNode } from 'react';
import type { Block, PartyBox } from '../../invoice/paper/blocks.js';
import { Fact, Facts } from '../ui/facts.js';
import { SheetTable } from './sheet-table.js';

/** A longer value, such as an account, gets a row to itself. */
const NARROW_CHARACTERS = 26;

export function SheetBlock({ block, moreParties }: { block: Block; moreParties: ReactNode }): ReactNode {
  if (block.type === 'table') return <SheetTable title={block.title ?? ''} table={block} />;
  if (block.type === 'parties') return <Parties parties={block.parties}>{moreParties}</Parties>;
  if (block.type === 'texts') return block.texts.map((text, index) => <p key={index}>{text}</p>);

  const facts = block.facts.map(({ label, value }, index) => (
    <Fact key={index} label={label} wide={value.length > NARROW_CHARACTERS}>
      {value}
    </Fact>
  ));

  return block.type === 'totals' ? <dl className="totals">{facts}</dl> : <Facts>{facts}</Facts>;
}

function Parties({ parties, children }: { parties: PartyBox[]; children: ReactNode }): ReactNode {
  return (
    <div className="parties">
      {parties.map(({ role, name, details }) => (
        <p key={role} className="lines">
          <small>{role}</small>
          {name !== null && <strong>{name}</strong>}
          <span className="muted">{details.join('\n')}</span>
        </p>
      ))}
      {children}
    </div>
  );
}
