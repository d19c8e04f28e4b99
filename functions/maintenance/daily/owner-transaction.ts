import type pg from 'pg';
import sql from 'sql-template-tag';
import { types } from '../../../shared/db/pool.ts';
import { type Db, enterScope, readers, type Scope, type Transact } from '../../../shared/db/session.ts';

function refuse(): Promise<never> {
  return Promise.reject(new Error("The owner's work stays in one transaction and one scope"));
}

/** Lets code that was written for requests run on the owner's connection. Row-level security does not bind the owner. */
export function ownerTransactions(owner: pg.ClientBase, scope: Scope): Transact {
  return async (work) => {
    const cleanUps: (() => void)[] = [];
    const db: Db = {
      scope,
      ...readers(async ({ text, values }) => (await owner.query({ text, values, types })).rows),
      call: async (routine) => (await db.one<{ value: never }>(sql`SELECT ${routine} AS value`)).value,
      enter: refuse,
      outside: refuse,
      afterCommit() {
        throw new Error("The owner's work has nothing to follow it up");
      },
      onEnd: (cleanUp) => cleanUps.push(cleanUp),
    };
    try {
      await owner.query(`BEGIN ISOLATION LEVEL READ COMMITTED; ${enterScope(scope)}`);
      const result = await work(db);
      await owner.query('COMMIT');
      return result;
    } catch (error) {
      await owner.query('ROLLBACK');
      throw error;
    } finally {
      for (const cleanUp of cleanUps) cleanUp();
    }
  };
}
