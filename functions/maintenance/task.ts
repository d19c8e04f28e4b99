import type pg from 'pg';

/** `timeLeft` gives the milliseconds until Lambda ends the run. */
export type Task = (owner: pg.Client, event: unknown, timeLeft: () => number) => Promise<object>;
