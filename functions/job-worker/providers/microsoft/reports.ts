import { Readable } from 'node:stream';
import type { Sink } from '../../evidence/sink.ts';
import { CONCEALED } from '../../logs/formats/microsoft-reports.ts';
import { openLog, UnreadableLog } from '../../logs/read-log.ts';
import { type Part, PartFailed, PartUnavailable } from '../../sync/provider.ts';
import { Rejected } from '../http/answers.ts';
import { keepProblem, type PartProblem } from '../problems.ts';
import { GRAPH, type Graph, type OpenGraph } from './graph.ts';

const OFFICE_REPORTS = ['/reports/getOffice365ActiveUserDetail', '/reports/getM365AppUserDetail'].map(
  (path) => `${path}(period='D30')`,
);
// Its two versions share no month-long period. Its dates of last use go further back than the period anyway.
const COPILOT_REPORT = "/copilot/reports/getMicrosoft365CopilotUsageUserDetail(period='D7')";

const SHOW_NAMES =
  'The usage reports have concealed names, so they cannot say who is idle. In the Microsoft 365 admin center, open ' +
  'Settings > Org settings > Reports, turn off the option that conceals user names, and sync again.';
const NO_REPORTS =
  'Microsoft has no usage reports for this tenant. They start a few days after Microsoft 365 is first used.';
const NO_COPILOT = 'Microsoft gives no Copilot report for this tenant, as is usual without Copilot licences.';

interface Rows {
  named: number;
  concealed: number;
}

async function storeRows(body: Buffer, sink: Sink, rows: Rows): Promise<void> {
  const { batches } = await openLog(Readable.from([body]), { fileName: 'report.csv', timezone: 'UTC' });
  for await (const findings of batches) {
    for (const finding of findings) {
      if (finding.type === 'report') rows.named++;
      if (finding.type === 'skipped' && finding.reason === CONCEALED) rows.concealed++;
      sink.add(finding);
      if (sink.isFull) await sink.flush();
    }
  }
  await sink.flush();
}

/** Gives the problem, if there is one, so that one report does not cost the others. */
async function readReport(graph: Graph, path: string, sink: Sink, rows: Rows): Promise<PartProblem | undefined> {
  try {
    const { body } = await graph.get(`${GRAPH}${path}`);
    if (new TextDecoder().decode(body).trim()) await storeRows(body, sink, rows);
    return undefined;
  } catch (error) {
    if (error instanceof UnreadableLog)
      return new PartFailed('Microsoft gave a usage report that Sightline cannot read.');
    return error instanceof Rejected && error.status === 404 ? new PartUnavailable(NO_REPORTS) : keepProblem(error);
  }
}

export function reportsPart(openGraph: OpenGraph): Part {
  return {
    name: 'reports',
    title: 'Usage reports',
    async run({ sink, until }) {
      const graph = openGraph('Reports.Read.All', until);
      const rows = { named: 0, concealed: 0 };
      const problems = [];
      for (const path of OFFICE_REPORTS) problems.push(await readReport(graph, path, sink, rows));
      const ofCopilot = await readReport(graph, COPILOT_REPORT, sink, rows);
      const lacksCopilot = ofCopilot instanceof PartUnavailable || ofCopilot instanceof Rejected;

      if (rows.concealed > 0 && rows.named === 0) throw new PartUnavailable(SHOW_NAMES);
      const problem = problems.find(Boolean) ?? (lacksCopilot ? undefined : ofCopilot);
      if (problem) throw problem;
      if (rows.concealed > 0) return { notice: `Some rows were left out. ${SHOW_NAMES}` };
      return lacksCopilot ? { notice: NO_COPILOT } : {};
    },
  };
}
