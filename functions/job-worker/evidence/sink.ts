import type { Tally } from '../../../shared/evidence.ts';
import type { Account, Finding, Grant, Product } from './findings.ts';

/** Where an import or a sync puts what it finds. Everything is safe to give again, in any order. */
export interface Sink {
  /** Costs no wait. Once `isFull`, make room before adding more. */
  add(finding: Finding): void;
  readonly isFull: boolean;
  /** Starts to store what was added, while more is read. It waits only for the batch before. */
  makeRoom(): Promise<void>;
  /** Stores all that was added. */
  flush(): Promise<void>;
  /**
   * A whole directory: whoever an earlier one listed, and this one does not, has left. With `products`, which are all
   * that the organisation has, it also sets their counts and replaces their holders.
   */
  replaceDirectory(accounts: Account[], products?: Product[]): Promise<void>;
  /** All grants that stand. */
  replaceGrants(grants: Grant[]): Promise<void>;
  /** Grants and revocations, oldest first. */
  changeGrants(grants: Grant[]): Promise<void>;
  /** Of the rows so far. */
  readonly tally: Tally;
}
