// How URLs, process names and patterns are spelled before they are compared.

export type Signal = { kind: 'host'; name: string; path: string } | { kind: 'process'; name: string };

const MAX_HOST_LENGTH = 253;

export function urlSignal(url: string): (Signal & { kind: 'host' }) | undefined {
  const rest = url.replace(/^([a-z][a-z\d+.-]*:)?\/\//i, '');
  // file:///x, about:blank and mailto:x@y have no host, though a lenient parser would find one. host:8080 has.
  if (/^[/\\]/.test(rest) || (rest === url && /^[a-z][a-z\d+.-]*:(?!\d)/i.test(url))) return undefined;
  const parsed = URL.parse(`https://${rest}`);
  const name = parsed?.hostname.replace(/\.$/, '').replace(/^www\./, '');
  if (!parsed || !name || name.length > MAX_HOST_LENGTH) return undefined;
  return { kind: 'host', name, path: parsed.pathname.replace(/\/$/, '') };
}

export function processSignal(process: string): (Signal & { kind: 'process' }) | undefined {
  const file = process.split(/[/\\]/).findLast((part) => part.trim()) ?? '';
  const name = file
    .trim()
    .toLowerCase()
    .normalize()
    .replace(/\.(exe|app)$/, '')
    .replace(/ helper( \([^()]*\))?$/, '')
    .trim();
  return name ? { kind: 'process', name } : undefined;
}

export interface UrlPattern {
  host: string;
  includesSubdomains: boolean;
  /** Empty, or whole segments such as `/maps`. */
  prefix: string;
}

const PATTERN = /^(?:https?:\/\/)?(\*\.)?([^\s/*?#:@\\]+)(?:\/|((?:\/[^\s/*?#\\]+)*)\/\*)?$/i;

/** Reads `host`, `*.host`, or either followed by `/prefix/*`. */
export function parsePattern(pattern: string): UrlPattern | undefined {
  const [, wildcard, host, prefix = ''] = PATTERN.exec(pattern) ?? [];
  const signal = host && urlSignal(host + prefix);
  if (!signal || !/^[a-z\d_-]+(\.[a-z\d_-]+)*$/.test(signal.name)) return undefined;
  return { host: signal.name, includesSubdomains: wildcard !== undefined, prefix: signal.path.toLowerCase() };
}

/** The one spelling under which a pattern is stored. */
export function formatPattern({ host, includesSubdomains, prefix }: UrlPattern): string {
  return `${includesSubdomains ? '*.' : ''}${host}${prefix && `${prefix}/*`}`;
}
