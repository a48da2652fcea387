import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { PROBLEM_STATUS } from '../../src/base/problem.js';
import { COMMANDS } from '../../src/cli/command-table.js';
import { EXIT } from '../../src/cli/exit-codes.js';
import { flagOf, SETTINGS } from '../../src/server/settings.js';
import type { Deployment } from '../support/deployment.js';
import { inlined } from '../support/openapi.js';

type Facts = Record<string, string[]>;

/** What a release offers may only grow. What it demands of a caller, for each thing that it offers, may only shrink. */
export interface Surface {
  offers: Facts;
  demands: Facts;
}

/** The folders of `valija` and `valija-client`. */
const PACKAGES = ['.', 'dist/client'];

const root = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export async function surfaceOf(site: Deployment): Promise<Surface> {
  const description = inlined(await site.operator.get('/openapi.json'));
  const { offers, demands } = apiOf(description);
  const metrics = String((await site.operator.request('GET', '/metrics')).bytes);

  const commands = COMMANDS.map(({ name, operands = '', flags = {} }) => [
    `valija ${name}`,
    [
      `operands ${operands}`,
      ...Object.entries(flags).flatMap(([flag, { value, repeats }]) => [
        `--${flag}${value ? ' VALUE' : ''}`,
        ...(repeats ? [`--${flag} repeats`] : []),
      ]),
    ],
  ]);

  return {
    demands,
    offers: {
      ...offers,
      ...exportsOf(),
      ...Object.fromEntries(commands),
      ...(await columnsOf(site, description)),
      schemas: Object.keys(description.components.schemas),
      settings: Object.values(SETTINGS).flatMap((setting) => [
        `${setting.variable} --${flagOf(setting)}`,
        ...(setting.secret ? [`${setting.variable}_FILE`] : []),
      ]),
      'exit codes': Object.entries(EXIT).map((entry) => entry.join(' ')),
      'problem codes': Object.entries(PROBLEM_STATUS).map((entry) => entry.join(' ')),
      metrics: [...metrics.matchAll(/^# TYPE (valija_.*)$/gm)].map(([, metric]) => metric),
    },
  };
}

/** What a program written against `released` would miss in `current`. */
export function breaks(released: Surface, current: Surface): string[] {
  const lacking = (facts: Facts, other: Facts, subject: string) =>
    (facts[subject] ?? []).filter((fact) => ![fact, alwaysGiven(fact)].some((each) => other[subject]?.includes(each)));

  return Object.keys(released.offers).flatMap((subject) => [
    ...lacking(released.offers, current.offers, subject).map((fact) => `${subject} no longer has: ${fact}`),
    ...lacking(current.demands, released.demands, subject).map((fact) => `${subject} now demands: ${fact}`),
  ]);
}

/** An answer's optional field may become one that is always there. */
function alwaysGiven(fact: string): string {
  return fact.replace('?:', ':');
}

export function apiOf({ paths, webhooks }): Surface {
  const surface: Surface = { offers: {}, demands: {} };

  for (const [path, methods] of Object.entries(paths)) {
    for (const [method, { operationId, security = [], parameters = [], requestBody, responses }] of Object.entries(
      methods,
    )) {
      const inputs = [
        ...parameters.flatMap((each) => fieldsOf(`${each.in} ${each.name}`, each.schema, each.required)),
        ...Object.values(requestBody?.content ?? {}).flatMap(({ schema }) => fieldsOf('body', schema)),
      ];
      const outputs = Object.entries(responses).flatMap(([status, { content = { none: {} } }]) =>
        status === 'default' ? [] : Object.values(content).flatMap(({ schema = {} }) => fieldsOf(status, schema, true)),
      );

      const subject = `${method.toUpperCase()} ${path}`;
      surface.offers[subject] = [
        operationId,
        ...security.map((scheme) => JSON.stringify(scheme)),
        ...inputs.flatMap(({ name, types, values }) => [...types, ...values].map((taken) => `${name}:${taken}`)),
        ...outputs.flatMap(factsOfOutput),
      ];
      surface.demands[subject] = inputs.filter(({ isRequired }) => isRequired).map(({ name }) => name);
    }
  }

  // What a webhook's request holds is, like an answer, something that programs read.
  for (const [type, { post }] of Object.entries(webhooks)) {
    surface.offers[`event ${type}`] = [
      ...post.parameters.flatMap((each) => fieldsOf(`${each.in} ${each.name}`, each.schema, each.required)),
      ...fieldsOf('body', post.requestBody.content['application/json'].schema, true),
    ].flatMap(factsOfOutput);
  }

  return surface;
}

function factsOfOutput({ name, types, values, isRequired }): string[] {
  return [`${name}${isRequired ? '' : '?'}:${types.join('|')}`, ...values.map((value) => `${name}:${value}`)];
}

/** The heading of each CSV export. Programs read a column by its name or by its place, so both count. */
async function columnsOf(site: Deployment, { paths }): Promise<Facts> {
  const api = await site.tenant();
  const columns: Facts = {};

  for (const path of Object.keys(paths).filter((each) => paths[each].get?.responses[200]?.content?.['text/csv'])) {
    const { status, bytes } = await api.request('GET', path);
    if (status !== 200) throw new Error(`${path} answered ${status}: ${bytes}`);

    const [heading] = String(bytes).trim().split(/\r?\n/);
    columns[`columns of ${path}`] = heading.split(',').map((name, index) => `${index + 1} ${name}`);
  }

  return columns;
}

function fieldsOf(name: string, schema, isRequired = false) {
  const own = {
    name,
    isRequired,
    types: [schema.type ?? 'any'].flat(),
    values: (schema.enum ?? ('const' in schema ? [schema.const] : [])).map((value) => `=${value}`),
  };

  return [
    own,
    ...(schema.items ? fieldsOf(`${name}[]`, schema.items) : []),
    ...Object.entries(schema.properties ?? {}).flatMap(([key, inner]) =>
      fieldsOf(`${name}.${key}`, inner, schema.required?.includes(key)),
    ),
  ];
}

/** Each exported name, types too, and the public members of classes and interfaces. */
function exportsOf(): Facts {
  const entries = PACKAGES.flatMap((folder) => {
    const { name, exports } = JSON.parse(readFileSync(root(`${folder}/package.json`), 'utf8'));

    return Object.entries(exports).flatMap(([path, { types }]) =>
      types ? [[name + path.slice(1), root(`${folder}/${types}`)]] : [],
    );
  });
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  );
  const checker = program.getTypeChecker();

  const namesOf = (symbol: ts.Symbol) => {
    const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    const members = [...(target.members?.values() ?? []), ...(target.exports?.values() ?? [])].filter(
      ({ name, flags, valueDeclaration }) =>
        /^[a-z]/i.test(name) &&
        !(flags & ts.SymbolFlags.TypeParameter) &&
        valueDeclaration &&
        !(ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.Private),
    );

    return [symbol.name, ...members.map(({ name }) => `${symbol.name}.${name}`)];
  };

  return Object.fromEntries(
    entries.map(([name, file]) => [
      name,
      checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).flatMap(namesOf),
    ]),
  );
}
