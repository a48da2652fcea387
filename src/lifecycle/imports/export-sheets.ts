// Companies and peers as CSV, in the shape that an import reads.
import type { Readable } from 'node:stream';
import { narrowed, withinAccess, type AccessScope } from '../../accounts/access-scope.js';
import { indexCompanies, type CompanyIndex, type IndexedCompany } from '../../accounts/company-index.js';
import type { Report } from '../../reports/report-connection.js';
import { tidy } from '../../spreadsheet/cells.js';
import { COMPANY_COLUMNS, PEER_COLUMNS } from '../../spreadsheet/columns.js';
import type { ColumnRule } from '../../spreadsheet/header.js';
import { writeCsv, type Cell, type Locale } from '../../spreadsheet/write.js';

/** Has the Device IDs too, for partners. An import of companies leaves that column out. */
export function companySheet(report: Report, access: AccessScope, locale: Locale): Readable {
  const { name, taxId, valijaId, email } = COMPANY_COLUMNS;

  async function* rows(): AsyncGenerator<Cell[]> {
    const { all } = await report(({ prisma }) => indexCompanies(prisma, access));

    for (const company of all) yield [company.name, company.taxId, company.deviceId, company.id, company.email];
  }

  return writeCsv(locale, headings(locale, [name, taxId, PEER_COLUMNS.deviceId, valijaId, email]), rows());
}

export function peerSheet(
  report: Report,
  access: AccessScope,
  companyId: string | undefined,
  locale: Locale,
): Readable {
  const { company, name, taxId, deviceId, addresses, email, language, as2Id } = PEER_COLUMNS;
  const rows = peerRows(report, access, companyId);

  return writeCsv(locale, headings(locale, [company, name, taxId, deviceId, addresses, email, language, as2Id]), rows);
}

async function* peerRows(report: Report, access: AccessScope, only: string | undefined): AsyncGenerator<Cell[]> {
  const companies = await report(({ prisma }) => indexCompanies(prisma, access));
  const where = withinAccess(narrowed(access, only));
  const groups = await report(({ prisma }) => prisma.peer.groupBy({ by: ['companyId'], where }));
  const withPeers = new Set(groups.map(({ companyId }) => companyId));

  for (const company of companies.all.filter(({ id }) => withPeers.has(id))) {
    const reference = referenceTo(company, companies);
    const peers = await report(({ prisma }) =>
      prisma.peer.findMany({
        where: { companyId: company.id, test: false },
        omit: { as2: true },
        orderBy: { id: 'asc' },
      }),
    );

    for (const { name, taxId, deviceId, addresses, email, language, as2Id } of peers) {
      yield [reference, name, taxId, deviceId, deviceId && addresses.join(' '), email, language, as2Id];
    }
  }
}

/** The name or the tax id, which another gateway can know too, provided that an import finds this company alone by it. */
function referenceTo({ id, name, taxId }: IndexedCompany, companies: CompanyIndex): string {
  const findsIt = (text: string): boolean => {
    const [found, rival] = companies.find(tidy(text));

    return found?.id === id && !rival;
  };

  return [name, taxId ?? name].find(findsIt) ?? id;
}

function headings(locale: Locale, columns: ColumnRule[]): string[] {
  return columns.map(({ headers: [spanish = '', english = ''] }) => (locale === 'es' ? spanish : english));
}
