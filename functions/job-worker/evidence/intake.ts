// Sorts each finding into the batch or the counts. This runs for every row of a log, so it waits for nothing.
import { type Batch, pack, type Subject } from './batch.ts';
import type { Catalog } from './catalog.ts';
import type { Counts } from './counts.ts';
import { isDate } from './days.ts';
import { type Contact, type Finding, type ReportRow, type Skipped, skipped, type Who } from './findings.ts';
import { isMachineAccount, keyOf, tidyName } from './text.ts';

const MACHINE = skipped("The account is a machine's");
const NO_KEY = skipped('The row has no usable address or login');

export interface Intake {
  catalog: Catalog;
  dayOf(when: number | string): number | Skipped;
  /** The user key for each device's name or address, in lower case. */
  owners: Map<string, string>;
  batch: Batch;
  counts: Counts;
}

function ownerOf({ owners }: Intake, devices: string[] = []): string[] | undefined {
  if (owners.size === 0) return undefined;
  for (const device of devices) {
    const name = device.toLowerCase();
    // A log may give a device's name with its domain.
    const owner = owners.get(name) ?? (/^[a-z]/.test(name) ? owners.get(name.split('.', 1)[0] as string) : undefined);
    if (owner) return [owner];
  }
  return undefined;
}

/** Gives nothing for a row that names nobody. */
function subjectOf(intake: Intake, who: Who): Subject | Skipped | undefined {
  const logins = who.keys?.length ? who.keys : ownerOf(intake, who.devices);
  if (!logins) return undefined;
  const spelling = logins[0] as string;
  const known = intake.batch.subjects.get(spelling);
  if (known) return known;
  if (isMachineAccount(spelling)) return MACHINE;
  const keys = logins.flatMap((login) => keyOf(login) ?? []);
  return keys.length > 0 ? intake.batch.addSubject(spelling, { keys, name: tidyName(who.name) }) : undefined;
}

function takeContact(intake: Intake, contact: Contact): Skipped | undefined {
  const { batch, counts } = intake;
  const day = intake.dayOf(contact.when);
  if (typeof day !== 'number') return day;
  const subject = subjectOf(intake, contact);
  if (subject && 'reason' in subject) return subject;
  const app = intake.catalog.find(contact.app);
  if (app.type === 'skipped') return app;

  counts.noteDay(day);
  if (app.type === 'unknown') {
    counts.unmatched++;
    if (app.kind === 'sign_in_name') counts.unmatchedNames.add(app.name);
    batch.addUnknown(app, day);
  } else if (subject) {
    subject.rows++;
    batch.addContact(subject, app, pack(app, day, contact.evidence));
  } else {
    counts.unattributed++;
    counts.apps.add(app.name);
    if (contact.devices?.[0]) counts.devices.add(contact.devices[0].slice(0, 200));
    batch.traffic.add(pack(app, day, contact.evidence));
  }
  return undefined;
}

function takeReportRow(intake: Intake, { key, name, reportedOn, apps }: ReportRow): Skipped | undefined {
  const reportDay = intake.dayOf(reportedOn);
  if (typeof reportDay !== 'number') return reportDay;
  const subject = subjectOf(intake, { keys: [key], name }) ?? NO_KEY;
  if ('reason' in subject) return subject;
  subject.rows++;
  for (const { starterKey, usedOn, lastPossibleUse } of apps) {
    const app = intake.catalog.find({ starterKey });
    if (app.type !== 'app') continue;
    // A date that cannot be read must not pass for "never".
    const last_possible_use = lastPossibleUse === null || isDate(lastPossibleUse) ? lastPossibleUse : reportedOn;
    subject.observations.push({ catalog_app_id: app.id, reported_on: reportedOn, last_possible_use });
    for (const day of usedOn.map(intake.dayOf).filter((each) => typeof each === 'number')) {
      intake.counts.noteDay(day);
      intake.batch.addContact(subject, app, pack(app, day, 'vendor_report'));
    }
  }
  return undefined;
}

export function takeFinding(intake: Intake, finding: Finding): void {
  let refusal: Skipped | undefined;
  if (finding.type === 'contact') refusal = takeContact(intake, finding);
  else if (finding.type === 'report') refusal = takeReportRow(intake, finding);
  else if (finding.type === 'account') intake.batch.accounts.push(finding);
  else refusal = finding;
  if (refusal) intake.counts.skipped.add(refusal.reason);
}
