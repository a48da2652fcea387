import { Type } from 'typebox';
import { narrowed } from '../../../accounts/access-scope.js';
import { periodAt, periodOf, quarterOf, type Quarter } from '../../../base/calendar/quarters.js';
import { LINES, type Line } from '../../../queue/register/row.js';
import { updateRegister } from '../../../queue/register/update.js';
import { CLIENT_SORTS, getWorklist, listClients } from '../../../reports/register/worklist.js';
import type { App } from '../../context.js';
import { Day, Fields, ListOf, Named, NameSearchQuery, Nullable, OneOf } from '../../schemas.js';
import { Currency, IsBehind, Money, QUARTER } from './schemas.js';

const tags = ['Invoices'];

const LineSchema = Named('WorklistLine', {
  count: Type.Integer(),
  sums: Type.Array(Type.Object({ currency: Currency, amount: Money })),
});

const WORK = {
  lines: Named(
    'WorklistLines',
    Object.fromEntries(LINES.map((line) => [line, LineSchema])) as Record<Line, typeof LineSchema>,
    {
      description: '`GET /v1/invoices?line=` lists each. Those about paying and collecting add up what is outstanding.',
    },
  ),
  waitingSince: Nullable({ ...Day, description: 'When the oldest invoice to answer came.' }),
  untyped: Type.Integer({ description: 'Uploaded or mailed documents whose facts must be typed.' }),
  failed: Type.Integer({ description: 'Documents whose delivery has failed, and has not been dismissed.' }),
  issued: { ...LineSchema, description: "The quarter's sales." },
  received: { ...LineSchema, description: "The quarter's purchases." },
};

const WorklistSchema = Named('Worklist', {
  today: Day,
  ...QUARTER,
  isBehind: IsBehind,
  ...WORK,
  clients: Type.Object({ count: Type.Integer(), silent: Type.Integer(), closed: Type.Integer() }),
});

const ClientSchema = Named('WorklistClient', {
  id: Type.String(),
  name: Type.String(),
  taxId: Nullable(Type.String()),
  isSilent: Type.Boolean({ description: 'The quarter has no invoice of it, and no file of it waits to be typed.' }),
  isClosed: Type.Boolean({ description: 'Its quarter has been closed.' }),
  ...WORK,
});

const SCOPE = Type.Partial(
  Type.Object({
    companyId: Type.String(),
    year: { ...QUARTER.year, description: 'This and `quarter` are the present ones by default.' },
    quarter: QUARTER.quarter,
  }),
).properties;

function chosenQuarter(today: string, { year, quarter }: Partial<Quarter>): Quarter {
  const present = quarterOf(periodAt(today));

  return { year: year ?? present.year, quarter: quarter ?? present.quarter };
}

export function worklistRoutes(app: App): void {
  app.get(
    '/v1/worklist',
    {
      schema: {
        operationId: 'getWorklist',
        tags,
        summary: 'What needs doing, for one company or for all',
        querystring: Fields(SCOPE),
        response: { 200: WorklistSchema },
      },
    },
    ({ member, query, report }) =>
      report(async (lent) => {
        const access = narrowed(member, query.companyId);
        const { today, isBehind } = await updateRegister(lent, access);
        const quarter = chosenQuarter(today, query);

        return { today, isBehind, ...quarter, ...(await getWorklist(lent, access, periodOf(quarter))) };
      }),
  );

  app.get(
    '/v1/worklist/clients',
    {
      schema: {
        operationId: 'listWorklistClients',
        tags,
        summary: 'The worklist with a row for each company',
        querystring: Fields({
          ...SCOPE,
          ...NameSearchQuery.properties,
          silent: Type.Optional(Type.Boolean()),
          closed: Type.Optional(Type.Boolean()),
          sort: Type.Optional(
            OneOf(
              CLIENT_SORTS,
              'Default `name`. `urgency` starts with the most that is overdue or doubtful, and then to answer or type.',
            ),
          ),
        }),
        response: {
          200: Named('WorklistClientPage', {
            ...ListOf(ClientSchema).properties,
            count: Type.Integer(),
            isBehind: IsBehind,
          }),
        },
      },
    },
    ({ member, query, report }) =>
      report(async (lent) => {
        const access = narrowed(member, query.companyId);
        const { today, isBehind } = await updateRegister(lent, access);

        return { ...(await listClients(lent, access, periodOf(chosenQuarter(today, query)), query)), isBehind };
      }),
  );
}
