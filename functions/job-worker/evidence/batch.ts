// Findings that wait to be stored. A contact is kept once, however many rows repeat it.
import { CONTACT_CODES } from '../../../shared/evidence.ts';
import type { Catalog, KnownApp, Unknown } from './catalog.ts';
import type { Named } from './destination.ts';
import type { Account, Contact } from './findings.ts';
import { detached } from './text.ts';

/** Each keeps memory to a few megabytes. */
const FULL = { contacts: 100_000, people: 20_000, accounts: 25_000 };
const MAX_UNKNOWN = 30_000;

const [CODES, DAYS] = [4, 2 ** 15];

/** A contact as one number. */
export function pack(app: KnownApp, day: number, evidence: Contact['evidence']): number {
  return (app.index * DAYS + day) * CODES + CONTACT_CODES[evidence];
}

export function unpack({ apps }: Catalog, packed: number): { app: KnownApp; day: number; code: number } {
  const app = apps[Math.floor(packed / CODES / DAYS)] as KnownApp;
  return { app, day: Math.floor(packed / CODES) % DAYS, code: packed % CODES };
}

export interface Observation {
  catalog_app_id: string;
  reported_on: string;
  last_possible_use: string | null;
}

/** Somebody whom rows have named. */
export interface Subject extends Named {
  rows: number;
  rowsByApp: Map<KnownApp, number>;
  contacts: Set<number>;
  observations: Observation[];
}

export interface Sighted extends Unknown {
  rows: number;
  days: Set<number>;
}

export class Batch {
  /** By their first key, as the rows spell it. */
  readonly subjects = new Map<string, Subject>();
  /** Contacts that had no person. */
  readonly traffic = new Set<number>();
  readonly unknown = new Map<string, Sighted>();
  readonly accounts: Account[] = [];
  #contactCount = 0;

  get isFull(): boolean {
    return (
      this.#contactCount + this.traffic.size >= FULL.contacts ||
      this.subjects.size >= FULL.people ||
      this.accounts.length >= FULL.accounts
    );
  }

  addSubject(spelling: string, { keys, name }: Named): Subject {
    const named = { keys: keys.map(detached), name: name && detached(name) };
    const subject: Subject = { ...named, rows: 0, rowsByApp: new Map(), contacts: new Set(), observations: [] };
    this.subjects.set(detached(spelling), subject);
    return subject;
  }

  addContact({ contacts, rowsByApp }: Subject, app: KnownApp, packed: number): void {
    const before = contacts.size;
    this.#contactCount += contacts.add(packed).size - before;
    rowsByApp.set(app, (rowsByApp.get(app) ?? 0) + 1);
  }

  addUnknown({ kind, name }: Unknown, day: number): void {
    // No host has a space.
    const id = kind === 'host' ? name : ` ${name.toLowerCase()}`;
    let sighted = this.unknown.get(id);
    if (!sighted) {
      if (this.unknown.size >= MAX_UNKNOWN) this.#dropRarestUnknown();
      sighted = { type: 'unknown', kind, name: detached(name), rows: 0, days: new Set() };
      this.unknown.set(detached(id), sighted);
    }
    sighted.rows++;
    sighted.days.add(day);
  }

  /** Only the most frequent are listed anyway. */
  #dropRarestUnknown(): void {
    const rarestFirst = [...this.unknown].sort(([, a], [, b]) => a.rows - b.rows);
    for (const [id] of rarestFirst.slice(0, MAX_UNKNOWN * 0.8)) this.unknown.delete(id);
  }
}
