// Loads the demo through the real handlers. Reports are running totals, so sending a month again changes nothing.
import {
  addDays,
  addMonths,
  countDays,
  type DateRange,
  localDay,
  monthEnd,
  monthStart,
} from '../../shared/calendar.ts';
import { enrolDevices, sendHeartbeats } from './agents.ts';
import { COMPANIES, type Company } from './companies.ts';
import { decideOnApps } from './decisions.ts';
import {
  type DemoAccount,
  type DemoClient,
  type DemoTarget,
  ensureAccount,
  ensureClient,
  liveClient,
  savedAccount,
} from './demo-account.ts';
import { createDepartments } from './departments.ts';
import { setUpAccounts } from './directory.ts';
import { ensureConnection } from './okta.ts';
import { peopleOf } from './people.ts';
import { addSuite } from './suites.ts';
import { usageOf } from './usage.ts';

export interface DemoAccess {
  admin_token: string;
  client_id?: string;
}

interface Task {
  /** For the progress bar. */
  personDays: number;
  send(): Promise<void>;
}

const MONTHS = 13;
const SOURCE = 'demo';
const BATCH_SIZE = 5_000;
// Setting a person up, or sending their heartbeats, takes about as long as importing this many of their days.
const TASK_DAYS = 40;

function byMonth({ start, end }: DateRange): DateRange[] {
  if (start > end) return [];
  const last = monthEnd(start) < end ? monthEnd(start) : end;
  return [{ start, end: last }, ...byMonth({ start: addDays(last, 1), end })];
}

/** What a client lacks up to today, oldest first. */
function pendingImports(account: DemoAccount, company: Company, client: DemoClient): Task[] {
  const createdOn = localDay(company.timezone, new Date(client.created_at));
  const start = client.loaded_through ? addDays(client.loaded_through, 1) : addMonths(monthStart(createdOn), -MONTHS);
  const reportsOn = usageOf(company, createdOn);
  const headcount = peopleOf(company).length;

  return byMonth({ start, end: localDay(company.timezone) }).map((month) => ({
    personDays: countDays(month) * headcount,
    async send() {
      const all = Array.from({ length: countDays(month) }, (_, at) => reportsOn(addDays(month.start, at))).flat();
      while (all.length > 0) {
        const reports = all.splice(0, BATCH_SIZE);
        await account.admin.post(`/clients/${client.id}/usage-imports`, { source: SOURCE, reports });
      }
      client.loaded_through = month.end;
      account.save();
    },
  }));
}

/** A source's time of last report is the server's to set, so only the owner can move it to when collection stopped. */
async function backdateSource({ database }: DemoTarget, client: DemoClient, days: number): Promise<void> {
  await database.asOwner(
    `UPDATE usage_sources SET last_report_at = $2::timestamptz + make_interval(days => $3)
     WHERE client_id = $1 AND label = $4`,
    [client.id, client.created_at, days, SOURCE],
  );
}

/** What an MSP's staff would have done. Each part can be repeated after an interruption, and none is afterwards. */
async function setUp(target: DemoTarget, account: DemoAccount, company: Company, client: DemoClient): Promise<void> {
  const path = `/clients/${client.id}`;
  const userIds = await setUpAccounts(account.admin, path, company);
  await createDepartments(account.admin, path, company, userIds);
  await addSuite(account.admin, path, company);
  await decideOnApps(account.admin, path, company, userIds);
  if (company.collectedUntil) await backdateSource(target, client, company.collectedUntil);
  client.agents = await enrolDevices(account.admin, path, company);
  client.is_set_up = true;
  account.save();
}

function pendingTasks(target: DemoTarget, account: DemoAccount, company: Company, client: DemoClient): Task[] {
  const personDays = TASK_DAYS * peopleOf(company).length;
  return [
    ...pendingImports(account, company, client),
    ...(client.is_set_up ? [] : [{ personDays, send: () => setUp(target, account, company, client) }]),
    { personDays, send: () => sendHeartbeats(account, company, client) },
  ];
}

async function accessTo(account: DemoAccount): Promise<DemoAccess> {
  const clients = await Promise.all(COMPANIES.map((company) => liveClient(account, company)));
  return { admin_token: account.admin.token, client_id: clients.find(Boolean)?.id };
}

/** Creates the demo, finishes an interrupted load, or adds the days since the last start. */
export async function loadDemo(
  target: DemoTarget,
  advance: (share: number) => void,
  signal?: AbortSignal,
): Promise<DemoAccess> {
  const account = await ensureAccount(target);
  const queues: Task[][] = [];
  for (const company of COMPANIES) {
    await ensureClient(account, company);
    const client = await liveClient(account, company);
    if (!client) continue;
    await ensureConnection(account, company, client);
    queues.push(pendingTasks(target, account, company, client));
  }

  const total = queues.flat().reduce((sum, { personDays }) => sum + personDays, 0);
  let done = 0;
  // Clients load side by side, so that Postgres stores one batch while the next is checked.
  const outcomes = await Promise.allSettled(
    queues.map(async (queue) => {
      for (const { send, personDays } of queue) {
        signal?.throwIfAborted();
        await send();
        done += personDays;
        advance(done / total);
      }
    }),
  );
  const failure = outcomes.find((outcome) => outcome.status === 'rejected');
  if (failure) throw failure.reason;
  // Autovacuum never analyses a partitioned table itself, and is a minute late for the others. It copes with a top-up.
  if (queues.some((queue) => queue.length > 2)) await target.database.asOwner('ANALYZE');
  return accessTo(account);
}

/** The way into a demo that an earlier start loaded, which is left as it is. */
export async function existingDemo(target: DemoTarget): Promise<DemoAccess | undefined> {
  const account = await savedAccount(target);
  return account && accessTo(account);
}
