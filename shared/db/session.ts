import pg from 'pg';
import sql, { type Sql } from 'sql-template-tag';
import { ApiError, busy, unavailable } from '../errors.ts';
import { getPool } from './pool.ts';

/** Whose rows a transaction can reach, and whose name its writes carry. */
export interface Scope {
  partnerId: string | null;
  /** Null means all of the partner's. */
  clientIds: readonly string[] | null;
  actor: { id: string; name: string } | null;
  isOperator?: boolean;
}

export const NO_TENANT: Scope = { partnerId: null, clientIds: [], actor: null };

/** One tenant's transaction. It begins with the first query, so a request that needs none costs no connection. */
export interface Db {
  readonly scope: Scope;
  rows<Row>(statement: Sql): Promise<Row[]>;
  first<Row>(statement: Sql): Promise<Row | undefined>;
  /** For a statement that always yields a row. */
  one<Row>(statement: Sql): Promise<Row>;
  /** For the few writes that learn their tenant on the way, such as an enrolment. */
  enter(scope: Scope): Promise<void>;
  /** The value of a routine that only reads. Before the transaction has begun, it takes one round trip and begins none. */
  call<Value>(routine: Sql): Promise<Value>;
  /** A statement that enters its own scope and commits by itself, before the transaction. It must be safe to repeat. */
  outside<Row>(statement: Sql): Promise<Row>;
  /** Runs once the transaction has committed, and before its caller goes on. It must not throw. */
  afterCommit(work: () => Promise<void>): void;
  /** Runs once the transaction has ended, however it does. */
  onEnd(cleanUp: () => void): void;
}

/** Runs work in a transaction whose tenant is already chosen. */
export type Transact = <Result>(work: (db: Db) => Promise<Result>) => Promise<Result>;

interface Options {
  /** All queries see one moment, so that figures from several of them agree. */
  snapshot?: boolean;
  signal?: AbortSignal;
}

// Connection, resources, cancellation or shutdown, serialisation or deadlock, lock timeout, and a failover's old writer.
const TRANSIENT = /^(08|53|57|40|55P03|25006|25P03)/;

export const LOCK_NOT_AVAILABLE = '55P03';

function isTransient(error: unknown): boolean {
  return !(error instanceof pg.DatabaseError) || TRANSIENT.test(error.code ?? '');
}

/** The server refused a statement, but the connection is as good as before. */
function isRefusal(error: unknown): boolean {
  return error instanceof pg.DatabaseError && error.code === LOCK_NOT_AVAILABLE;
}

function databaseFailure(error: unknown): unknown {
  if (isRefusal(error)) return busy(error);
  if (isTransient(error)) return unavailable('The database', error);
  // Services check references before they write, so a foreign key fails only in a race with an erasure.
  const lostRace = (error as pg.DatabaseError).code === '23503';
  return lostRace ? new ApiError('conflict', 'Something that the request names has just been removed') : error;
}

export function enterScope({ partnerId, clientIds, isOperator = false }: Scope): string {
  const literal = (value: string | null): string => (value === null ? 'NULL' : pg.escapeLiteral(value));
  return `SELECT enter_scope(${literal(partnerId)}, ${literal(clientIds && `{${clientIds}}`)}, ${isOperator})`;
}

interface Lease {
  client: pg.PoolClient;
  release(broken?: boolean): void;
}

async function lease(signal?: AbortSignal): Promise<Lease> {
  const client = await getPool()
    .connect()
    .catch((error: unknown) => Promise.reject(unavailable('The database', error)));
  let held = true;
  const release = (broken = false): void => {
    signal?.removeEventListener('abort', abandon);
    if (held) client.release(broken);
    held = false;
  };
  // Closing the socket is what ends a query that outlives its request.
  const abandon = (): void => release(true);
  if (signal?.aborted) abandon();
  signal?.addEventListener('abort', abandon);
  return { client, release };
}

/** Runs a first statement that is safe to repeat. A pooled socket may have died unseen, so a failed one is retried. */
async function open(statement: string | Sql, signal?: AbortSignal): Promise<Lease & { result: pg.QueryResult }> {
  for (let spare = getPool().idleCount; ; spare--) {
    const held = await lease(signal);
    try {
      return {
        ...held,
        result: await held.client.query(typeof statement === 'string' ? statement : toQuery(statement)),
      };
    } catch (error) {
      held.release(!isRefusal(error));
      if (spare <= 0 || isRefusal(error) || !isTransient(error) || signal?.aborted) throw databaseFailure(error);
    }
  }
}

// Unnamed, because a named statement pins an RDS Proxy connection.
function toQuery({ text, values }: Sql): pg.QueryConfig {
  return { text, values };
}

/** One read outside any tenant's scope, which can see only what a function of the owner's shows it. */
export async function lookUp<Row>(statement: Sql, signal?: AbortSignal): Promise<Row | undefined> {
  const { result, release } = await open(statement, signal);
  release();
  return result.rows[0];
}

/** The ways to read a statement's result, given the way to run it. */
export function readers(rows: Db['rows']): Pick<Db, 'rows' | 'first' | 'one'> {
  return {
    rows,
    first: async <Row>(statement: Sql) => (await rows<Row>(statement))[0],
    async one<Row>(statement: Sql) {
      const [row] = await rows<Row>(statement);
      if (row === undefined) throw new Error('A statement that must yield a row yielded none');
      return row;
    },
  };
}

export async function transaction<Result>(
  initialScope: Scope,
  work: (db: Db) => Promise<Result>,
  { snapshot = false, signal }: Options = {},
): Promise<Result> {
  let scope = initialScope;
  let opening: Promise<Lease> | undefined;
  const cleanUps: (() => void)[] = [];
  const followUps: (() => Promise<void>)[] = [];

  async function run<Row>(query: string | pg.QueryConfig): Promise<Row[]> {
    opening ??= open(
      `BEGIN ISOLATION LEVEL ${snapshot ? 'REPEATABLE READ' : 'READ COMMITTED'}; ${enterScope(scope)}`,
      signal,
    );
    const { client } = await opening;
    return client.query(query).then(
      (result) => result.rows,
      (error: unknown) => Promise.reject(databaseFailure(error)),
    );
  }

  const db: Db = {
    get scope() {
      return scope;
    },
    ...readers((statement) => run(toQuery(statement))),
    async enter(next) {
      scope = next;
      if (opening) await run(enterScope(next));
    },
    async call<Value>(routine: Sql) {
      if (opening) return (await db.one<{ value: Value }>(sql`SELECT ${routine} AS value`)).value;
      const { partnerId, clientIds, isOperator = false } = scope;
      const inScope = sql`SELECT ${routine} AS value FROM enter_scope(${partnerId}, ${clientIds}, ${isOperator})`;
      return (await db.outside<{ value: Value }>(inScope)).value;
    },
    outside: async <Row>(statement: Sql) => (await lookUp<Row>(statement, signal)) as Row,
    afterCommit: (work) => followUps.push(work),
    onEnd: (cleanUp) => cleanUps.push(cleanUp),
  };

  let result: Result;
  try {
    result = await work(db);
    if (opening) await run('COMMIT');
    (await opening)?.release();
  } catch (error) {
    const held = await opening?.catch(() => undefined);
    await held?.client.query('ROLLBACK').then(
      () => held.release(),
      () => held.release(true),
    );
    throw error;
  } finally {
    for (const cleanUp of cleanUps) cleanUp();
  }
  for (const followUp of followUps) await followUp();
  return result;
}
