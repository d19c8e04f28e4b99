// Reads what a provider answers. No message quotes an answer, which can name people.
import type * as z from 'zod';
import type { OutboundResponse } from '../../../../shared/outbound/request.ts';
import { PartFailed } from '../../sync/provider.ts';

/** The provider understood the request and said no, for a reason that has no remedy of its own. */
export class Rejected extends PartFailed {
  readonly status: number;

  constructor(provider: string, status: number, code?: string) {
    const reason = code && /^[\w.]{1,80}$/.test(code) ? `HTTP ${status}, ${code}` : `HTTP ${status}`;
    super(`${provider} rejected a request (${reason}). If the next sync says so too, check the connection's set-up.`);
    this.status = status;
  }
}

/** Undefined unless the body is JSON of this shape. */
export function bodyIf<Body>({ body }: OutboundResponse, shape: z.ZodType<Body>): Body | undefined {
  try {
    return shape.safeParse(JSON.parse(new TextDecoder().decode(body))).data;
  } catch {
    return undefined;
  }
}

export function bodyOf<Body>(provider: string, response: OutboundResponse, shape: z.ZodType<Body>): Body {
  const body = bodyIf(response, shape);
  if (body !== undefined) return body;
  throw new PartFailed(`${provider} gave an answer that Sightline cannot read. Sync again later.`);
}
