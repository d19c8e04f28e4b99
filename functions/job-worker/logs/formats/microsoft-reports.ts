// Microsoft 365's three usage reports, which have a row for each person.
import { addDays, earlier } from '../../../../shared/calendar.ts';
import { type Finding, type ReportRow, skipped } from '../../evidence/findings.ts';
import { type Cells, type CsvFormat, csvFormat } from '../format.ts';
import { inOrder } from '../rows/names.ts';
import { BAD_TIME, DAMAGED } from '../rows/reasons.ts';
import { dayOf } from '../rows/time.ts';
import { truthOf } from '../rows/truth.ts';

export const CONCEALED = 'The report conceals names';

interface Report {
  name: string;
  title: string;
  /** The columns of last activity. A row in which one cannot be read must not pass for an idle person's. */
  dates: string[];
  others?: string[];
  required: string[];
  /** Undefined if the row is damaged. A day is null where the cell is blank, and absent with its column. */
  apps(days: Map<string, string | null>, cell: Cells, reportedOn: string): ReportRow['apps'] | undefined;
}

const [REFRESHED, LOGIN, LAST_ACTIVITY] = ['Report Refresh Date', 'User Principal Name', 'Last Activity Date'];
const lastActivityIn = (product: string): string => `${product} ${LAST_ACTIVITY}`;

function readRow(report: Report, cell: Cells): Finding {
  const key = cell(LOGIN)?.toLowerCase() ?? '';
  if (/^[\da-f]{32}$/.test(key)) return skipped(CONCEALED);
  if (!key.includes('@')) return DAMAGED;
  if (truthOf(cell('Is Deleted'))) return skipped('The account is deleted');

  const reportedOn = dayOf(cell(REFRESHED) ?? '');
  if (!reportedOn) return BAD_TIME;
  const days = new Map<string, string | null>();
  for (const column of report.dates) {
    const text = cell(column);
    if (text === undefined) continue;
    const day = text ? dayOf(text) : null;
    if (day === undefined) return BAD_TIME;
    days.set(column, day);
  }
  const apps = report.apps(days, cell, reportedOn);
  return apps ? { type: 'report', key, name: inOrder(cell('Display Name')), reportedOn, apps } : DAMAGED;
}

function reportFormat(report: Report): CsvFormat {
  const headings = [REFRESHED, LOGIN, 'Display Name', 'Is Deleted', ...report.dates, ...(report.others ?? [])];
  return csvFormat({
    name: report.name,
    title: report.title,
    columns: Object.fromEntries(headings.map((heading) => [heading, [heading, `${heading} (UTC)`]])),
    required: [REFRESHED, LOGIN, ...report.required],
    open: () => ({ read: (cell) => readRow(report, cell) }),
  });
}

const SERVICES = new Map([
  [lastActivityIn('Exchange'), 'microsoft-outlook'],
  [lastActivityIn('OneDrive'), 'microsoft-onedrive'],
  [lastActivityIn('SharePoint'), 'microsoft-sharepoint'],
  [lastActivityIn('Teams'), 'microsoft-teams'],
  [lastActivityIn('Yammer'), 'microsoft-viva-engage'],
  [lastActivityIn('Viva Engage'), 'microsoft-viva-engage'],
  [lastActivityIn('Skype For Business'), 'skype-for-business'],
]);

export const microsoftServicesReport = reportFormat({
  name: 'microsoft-services-report',
  title: 'Microsoft 365 usage report of active users (CSV)',
  dates: [...SERVICES.keys()],
  required: ['Exchange', 'OneDrive', 'SharePoint', 'Teams'].map(lastActivityIn),
  apps: (days) =>
    [...SERVICES].flatMap(([column, starterKey]) => {
      const day = days.get(column);
      return day === undefined ? [] : { starterKey, usedOn: day ? [day] : [], lastPossibleUse: day };
    }),
});

const PROGRAMS = ['Outlook', 'Word', 'Excel', 'PowerPoint', 'OneNote', 'Teams'];

/** The report has one last day for all the programs, and says of each only whether it was used in the period. */
export const microsoftAppsReport = reportFormat({
  name: 'microsoft-apps-report',
  title: 'Microsoft 365 Apps usage report (CSV)',
  dates: [LAST_ACTIVITY],
  others: ['Report Period', ...PROGRAMS],
  required: [LAST_ACTIVITY, ...PROGRAMS],
  apps(days, cell, reportedOn) {
    const flags = PROGRAMS.map((program) => (cell(program) ? truthOf(cell(program)) : false));
    if (flags.includes(undefined)) return undefined;
    const last = days.get(LAST_ACTIVITY) ?? null;
    const period = Number(cell('Report Period'));
    const dayBefore =
      Number.isInteger(period) && period > 0 && period < 1000 ? addDays(reportedOn, -period) : undefined;
    const isInPeriod = last !== null && (!dayBefore || last > dayBefore);
    const isCertain = isInPeriod && (flags.filter(Boolean).length === 1 || (period === 1 && last === reportedOn));
    return PROGRAMS.map((program, at) => {
      const starterKey = `microsoft-${program.toLowerCase()}`;
      if (!flags[at]) return { starterKey, usedOn: [], lastPossibleUse: last && earlier(last, dayBefore ?? last) };
      return { starterKey, usedOn: isCertain ? [last] : [], lastPossibleUse: isInPeriod ? last : reportedOn };
    });
  },
});

const COPILOT_PLACES = [
  ...['Microsoft Teams', 'Word', 'Excel', 'PowerPoint', 'Outlook', 'OneNote', 'Loop'].map((app) => `${app} Copilot`),
  ...['Copilot Chat', 'Copilot Chat (work)', 'Copilot Chat (web)', 'Microsoft 365 Copilot', 'Edge', 'Copilot Agent'],
];

/** Copilot in Word is use of Copilot, and says nothing about Word. */
export const microsoftCopilotReport = reportFormat({
  name: 'microsoft-copilot-report',
  title: 'Microsoft 365 Copilot usage report (CSV)',
  dates: [LAST_ACTIVITY, ...COPILOT_PLACES.map(lastActivityIn)],
  required: [LAST_ACTIVITY, lastActivityIn('Word Copilot')],
  apps(days) {
    const usedOn = [...new Set(days.values())].filter((day) => day !== null).sort();
    return [{ starterKey: 'microsoft-copilot', usedOn, lastPossibleUse: usedOn.at(-1) ?? null }];
  },
});
