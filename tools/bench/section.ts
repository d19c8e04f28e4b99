// What a section of the benchmark is given, and what it gives back.
import type pg from 'pg';
import type { ApiClient } from '../../cli/remote/api-client.ts';
import type { ChildStack } from './child-stack.ts';
import type { SeededClient } from './data/client.ts';

export interface Bench {
  stack: ChildStack;
  /** As the partner's admin. */
  api: ApiClient;
  /** The admin key of the other partner, which has many small clients. */
  manyClientsToken: string;
  owner: pg.Pool;
  /** Kept for as long as the data is. */
  folder: string;
  partnerId: string;
  small: SeededClient;
  large: SeededClient;
  skipPeers: boolean;
  removalRows: number;
  logMegabytes: number;
  seed: number;
  wants(name: string): boolean;
  /** Lets the run go on, but makes it end as a failure. A missed speed target is no reason to. */
  fail(problem: string): void;
}

export interface Section {
  title: string;
  /** The names that --only takes. */
  cases: string[];
  /** Gives blocks of Markdown. */
  run(bench: Bench): Promise<string[]>;
}
