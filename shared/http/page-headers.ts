/** For the dashboard and the API reference. Beyond their own origin they may only call those given: the issuer's, and that of uploads. */
export function contentSecurityPolicy(origins: string[] = []): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' data:",
    ["connect-src 'self'", ...origins].join(' '),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

export function pageHeaders(origins: string[] = []): Record<string, string> {
  return {
    'content-security-policy': contentSecurityPolicy(origins),
    'referrer-policy': 'no-referrer',
    'x-content-type-options': 'nosniff',
  };
}
