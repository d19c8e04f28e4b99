// Cloudflare Gateway's DNS and HTTP logs from Logpush. Whoever makes the job chooses the fields.
import type { Finding, Who } from '../../evidence/findings.ts';
import type { JsonFormat } from '../format.ts';
import { isRecord, textOf } from '../rows/json.ts';
import { ifPrivate, lookUp, request, whoIs } from '../rows/network.ts';
import { BLOCKED, DAMAGED, NO_VERDICT } from '../rows/reasons.ts';
import { instantOf } from '../rows/time.ts';

type Event = Record<string, unknown>;

/** `ResolverDecision` is a word or its number. */
const DNS_BLOCK = /^(block|[2369]$)/i;
const DNS_ANSWER = /^(allow|override|([14578]|10)$)/i;

function whoIn(event: Event): Who {
  const email = textOf(event.Email);
  const address = textOf(event.SourceInternalIP) || ifPrivate(textOf(event.SrcIP ?? event.SourceIP));
  return whoIs(/^non_identity@/i.test(email) ? '' : email, textOf(event.DeviceName), address);
}

function readQuery(event: Event): Finding {
  const decision = textOf(event.ResolverDecision);
  if (!DNS_ANSWER.test(decision)) return DNS_BLOCK.test(decision) ? BLOCKED : NO_VERDICT;
  const queryType = textOf(event.QueryTypeName) || textOf(event.QueryType);
  return lookUp(instantOf(textOf(event.Datetime)), textOf(event.QueryName), queryType, whoIn(event));
}

function readRequest(event: Event): Finding {
  const action = textOf(event.Action);
  if (!action) return NO_VERDICT;
  if (/^(block|quarantine|redirect)/i.test(action)) return BLOCKED;
  const url = textOf(event.URL);
  const target = url.startsWith('/') ? textOf(event.HTTPHost) + url : url || textOf(event.HTTPHost);
  return request(instantOf(textOf(event.Datetime)), target, whoIn(event));
}

const isRequest = (event: Event): boolean => 'HTTPHost' in event || 'URL' in event;

export const cloudflareGateway: JsonFormat = {
  name: 'cloudflare-gateway',
  title: 'Cloudflare Gateway DNS or HTTP log (JSON)',
  recognises: (event) => 'Datetime' in event && ('QueryName' in event || isRequest(event)),
  open: () => ({
    read(event) {
      if (!isRecord(event)) return DAMAGED;
      if ('QueryName' in event) return readQuery(event);
      return isRequest(event) ? readRequest(event) : DAMAGED;
    },
  }),
};
