import { READER_VERSION } from '../../invoice/invoice.js';
import { RECORD_COLUMNS } from '../../peers/recorded-peer.js';
import { entriesOf, joined, type Expression, type Part } from '../../store/statements.js';
import type { Fragment, Queryable } from '../../store/store.js';
import type { Body } from './bodies.js';

/** A part that may also fill columns of the row in `documents` that its statement writes. */
export interface DocumentPart<Item> extends Part<Item> {
  columns?: Record<string, Expression>;
}

/**
 * The step `stored`, which inserts a document for each row of the step `fresh`, with the columns of all the features.
 * `fresh` has every input, and `tenant_id`, `company_id`, the peer's record, `position` and `at`.
 */
export function insertDocuments<Item>(sql: Queryable, features: DocumentPart<Item>[]): Part<Item> {
  const always = { id: 'id', tenant_id: 'tenant_id', company_id: 'company_id', position: 'position', created_at: 'at' };
  const columns = entriesOf<Expression>([always, RECORD_COLUMNS, ...features.map((feature) => feature.columns)]);

  const pieces: Expression[] = [`insert into documents (${columns.map(([name]) => name).join()})`];
  columns.forEach(([, value], index) => pieces.push(index === 0 ? ' select ' : ', ', value));

  return { steps: { stored: joined(sql, [...pieces, ' from fresh']) } };
}

/** For an `update documents`: the list after `set`, with the columns of all the features. */
export function assignmentsOf<Item>(sql: Queryable, features: DocumentPart<Item>[]): Fragment {
  const columns = entriesOf(features.map((feature) => feature.columns));

  return joined(
    sql,
    columns.flatMap(([name, value], index) => [`${index === 0 ? '' : ', '}${name} = `, value]),
  );
}

/** What every document has, in either direction. */
export const FILE_FACTS: DocumentPart<{ contentType: string; filename: string | null; body: Body }> = {
  inputs: {
    content_type: { type: 'text', of: ({ contentType }) => contentType },
    filename: { type: 'text', of: ({ filename }) => filename },
    size: { type: 'int', of: ({ body }) => body.size },
    sha256: { type: 'text', of: ({ body }) => body.sha256 },
  },
  columns: {
    content_type: 'content_type',
    filename: 'filename',
    size: 'size',
    sha256: 'sha256',
    reader_version: String(READER_VERSION),
  },
};
