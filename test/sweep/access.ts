// Who may call what. It is stated apart from the endpoints' own `allow`, so that a slip there fails the sweep.
import { operator } from '../support/tenants.ts';

const READERS = ['admin', 'technician', 'viewer'];

/** The first match decides. */
const RULES: [RegExp, string[]][] = [
  [/^GET \/v2\/(health|sign-in|openapi\.json|docs|logos)\b/, ['anyone']],
  [/^(GET|HEAD) \/(v2\/agent-releases|internal\/v1\/agent)\b/, ['anyone']],
  [/^POST \/v2\/agent\/enroll$/, ['anyone']],
  [/^POST \/v2\/invitations\/accept$/, ['invitee']],
  [/ \/v2\/agent\//, ['device']],
  [/ \/v2\/(partners|agent-releases)\b/, ['operator']],
  [/^GET \/v2\/catalog-/, [...READERS, 'operator']],
  [/ \/v2\/catalog-/, ['admin', 'operator']],
  [/ \/v2\/(partner-users|api-keys|alert-channels|audit-log)\b/, ['admin']],
  [/^POST \/v2\/clients$|^DELETE \/v2\/clients\/\{client_id\}$/, ['admin']],
  [/\/(erase|resolve)$|^DELETE .*\/usage-sources\//, ['admin']],
  [/^(POST|PATCH|DELETE) .*\/connections\b/, ['admin']],
  [/^(GET|HEAD) /, READERS],
  [/^POST .*\/analytics\/exports$/, READERS],
  [/ \/v2\/clients\/\{client_id\}/, ['admin', 'technician']],
];

export function allowedKinds({ route }) {
  const rule = RULES.find(([pattern]) => pattern.test(route));
  if (!rule) throw new Error(`Say who may call ${route} in RULES in test/sweep/access.ts`);
  return rule[1];
}

/** The token of a caller of this kind, by default the first kind that the endpoint is for. */
export async function tokenFor(endpoint, tenant, signIn, kind = allowedKinds(endpoint)[0]) {
  if (kind === 'anyone') return undefined;
  if (kind === 'invitee') return (await signIn()).token;
  if (kind === 'operator') return operator.token;
  if (kind === 'admin' || kind === 'device') return tenant[kind].token;
  tenant[kind] ??= await tenant.admin.post('/api-keys', { name: kind, role: kind, client_ids: [tenant.ids.client_id] });
  return tenant[kind].token;
}
