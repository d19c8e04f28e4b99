import { printable } from '../../terminal/output.ts';

/** `unchecked` is for a check that could not be made, which says nothing about whether it would pass. */
export type Outcome =
  { status: 'ok'; detail: string } | { status: 'warning' | 'failed' | 'unchecked'; detail: string; remedy: string };

export type Finding = Outcome & { check: string };

export const ok = (detail: string): Outcome => ({ status: 'ok', detail });
export const warning = (detail: string, remedy: string): Outcome => ({ status: 'warning', detail, remedy });
export const failed = (detail: string, remedy: string): Outcome => ({ status: 'failed', detail, remedy });
export const unchecked = (detail: string, remedy: string): Outcome => ({ status: 'unchecked', detail, remedy });

export const TIMEOUT_MS = 15_000;

export function reasonOf(error: unknown): string {
  const { message, name, code, cause } = error as NodeJS.ErrnoException & { cause?: NodeJS.ErrnoException };
  return cause?.code ?? cause?.message ?? (message || code || name);
}

/** For a call to AWS that got no answer, or was refused. */
export function couldNotAsk(permissions: string): (error: unknown) => Outcome {
  return (error) =>
    unchecked(`Asking AWS failed: ${reasonOf(error)}`, `Check the network, and that you are allowed ${permissions}.`);
}

const LABELS = { ok: 'ok', warning: 'warning', failed: 'FAILED', unchecked: 'not checked' };
const WIDTH = 13;

export function formatFinding(finding: Finding): string {
  const line = LABELS[finding.status].padEnd(WIDTH) + finding.check.padEnd(WIDTH) + printable(finding.detail);
  return finding.status === 'ok' ? line : `${line}\n${' '.repeat(2 * WIDTH)}${printable(finding.remedy)}`;
}

export function summarise(findings: Finding[]): string {
  const count = (status: Outcome['status']): number => findings.filter((each) => each.status === status).length;
  return `${count('ok')} passed, ${count('warning')} with a warning, ${count('failed')} failed, ${count('unchecked')} not checked.`;
}
