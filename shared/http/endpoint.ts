import type * as z from 'zod';
import type { Caller, CallerKind, ClientContext, Role, Staff } from '../auth/caller.ts';
import type { Db } from '../db/session.ts';
import type { IncludeName } from './includes.ts';
import type { Responder } from './responses.ts';

export type Fields = Record<string, z.ZodType>;
export type Parsed<Shape extends Fields> = z.output<z.ZodObject<Shape>>;

type ParamNames<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | ParamNames<Rest> : never;
type CallerOf<Kind> = Kind extends Role ? Staff : Extract<Caller, { kind: Kind }>;

export interface Request<Path = string, Kind = CallerKind, Query = unknown, Body = unknown> {
  db: Db;
  caller: CallerOf<Kind>;
  /** Set under a client's path, once the caller's access to it has been checked. */
  client: 'client_id' extends ParamNames<Path> ? ClientContext : unknown;
  params: Record<ParamNames<Path>, string>;
  query: Query;
  body: Body;
  /** The raw bearer token, for an open endpoint that takes one as proof of something. */
  token: string | undefined;
  /** By lower-case name. */
  headers: Record<string, string | undefined>;
  requestId: string;
  /** The epoch milliseconds by which the request must be answered. */
  deadline: number;
  /**
   * Writes the request's audit entry now, with more details, where it would otherwise follow the handler. A hard delete
   * calls this first. `action` replaces the endpoint's name.
   */
  audit(details?: Record<string, unknown>, action?: string): Promise<void>;
}

/** A handler's result that is known only after more work, which starts once the handler's transaction has committed. */
export class AfterCommit<Result> {
  readonly finish: () => Promise<Result>;

  constructor(finish: () => Promise<Result>) {
    this.finish = finish;
  }
}

interface Declaration<Path extends string, Kind extends CallerKind, Query extends Fields, Body, Result> {
  /** The OpenAPI operation id, and the action in the audit log. */
  name: string;
  method: 'GET' | 'HEAD' | 'POST' | 'PATCH' | 'DELETE';
  path: Path;
  allow: readonly [Kind, ...Kind[]];
  summary: string;
  description: string;
  /** Schemas for path parameters that are not ids. */
  params?: Fields;
  query?: Query;
  /** For callers that add parameters of their own. A redirect always does. */
  ignoresUnknownQuery?: boolean;
  body?: z.ZodType<Body>;
  includes?: readonly IncludeName[];
  deprecated?: Deprecation;
  /** For the few endpoints that concern a client which is deleted but not yet purged. */
  findsDeletedClient?: boolean;
  response: Responder<Result>;
  handle(request: Request<Path, Kind, Parsed<Query>, Body>): Promise<NoInfer<Result> | AfterCommit<NoInfer<Result>>>;
}

export interface Deprecation {
  /** YYYY-MM-DD */
  since: string;
  /** The path and query to use instead. Its {parameters} are filled from the request. */
  successor: string;
}

export interface Endpoint extends Omit<Declaration<string, CallerKind, Fields, unknown, unknown>, 'handle'> {
  handle(request: Request): Promise<unknown>;
}

/** What a bundle lists in an endpoint's place, so that its module runs only once it is asked for. */
export interface DeferredEndpoint extends Pick<Endpoint, 'method' | 'path' | 'deprecated'> {
  load(): Endpoint;
}

/** Everything about one endpoint. The router, the CDK routes, the local gateway and OpenAPI are all made from it. */
export function endpoint<
  const Path extends string,
  Kind extends CallerKind,
  Result,
  Query extends Fields = Record<never, never>,
  Body = undefined,
>(declaration: Declaration<Path, Kind, Query, Body, Result>): Endpoint {
  // The pipeline makes these types true: it validates each input with the schemas that they came from.
  return declaration as unknown as Endpoint;
}

export function routeKey({ method, path }: Pick<Endpoint, 'method' | 'path'>): string {
  return `${method} ${path}`;
}

export function pathParameterNames(path: string): string[] {
  return path.match(/(?<=\{)\w+(?=\})/g) ?? [];
}
