import * as z from 'zod';
import { formatPattern, parsePattern, processSignal } from '../../../shared/catalog/signals.ts';
import { description, name, text, webUrl } from '../../../shared/http/fields.ts';
import { AppType } from '../../../shared/resources/catalog.ts';

function isCanonical(value: string): boolean {
  const pattern = parsePattern(value);
  return pattern !== undefined && formatPattern(pattern) === value;
}

const StarterApp = z.strictObject({
  /** Never changes, so that a later release finds the app whatever it is called by then. */
  key: z.string().regex(/^[a-z\d]+(-[a-z\d]+)*$/),
  name,
  vendor: name,
  type: AppType,
  categories: z.array(name).min(1),
  description,
  patterns: z.array(text(500).refine(isCanonical, 'must be a URL pattern in its stored spelling')),
  aliases: z.array(text(255).refine(processSignal, 'must name a program')),
});
export type StarterApp = z.infer<typeof StarterApp>;

export interface StarterSignal {
  key: string;
  kind: 'pattern' | 'alias';
  value: string;
  /** The value as the matcher spells it. */
  spelling: string;
}

export function signalsOf({ key, patterns, aliases }: StarterApp): StarterSignal[] {
  return [
    ...patterns.map((value) => ({ key, kind: 'pattern' as const, value, spelling: value })),
    ...aliases.map((value) => ({ key, kind: 'alias' as const, value, spelling: processSignal(value)?.name ?? value })),
  ];
}

/** What no two apps may share. */
function claimsOf(app: StarterApp): string[] {
  const signals = signalsOf(app).map(({ kind, spelling }) => `${kind} ${spelling}`);
  return [`key ${app.key}`, `name ${app.name.toLowerCase()}`, ...signals];
}

export const StarterCatalog = z
  .strictObject({ vendors: z.record(name, webUrl), apps: z.array(StarterApp) })
  .superRefine(({ vendors, apps }, context) => {
    const claimed = new Set<string>();
    for (const app of apps) {
      if (!Object.hasOwn(vendors, app.vendor)) context.addIssue(`${app.key}: vendor ${app.vendor} is not listed`);
      for (const claim of claimsOf(app)) {
        if (claimed.has(claim)) context.addIssue(`${app.key}: ${claim} occurs twice`);
        claimed.add(claim);
      }
    }
  });
export type StarterCatalog = z.infer<typeof StarterCatalog>;
