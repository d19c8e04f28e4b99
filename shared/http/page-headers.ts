/** For the dashboard and the API reference. Beyond their own origin they may only call the issuer's. */
export function contentSecurityPolicy(issuerOrigins: string[] = []): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' data:",
    ["connect-src 'self'", ...issuerOrigins].join(' '),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

export function pageHeaders(issuerOrigins: string[] = []): Record<string, string> {
  return {
    'content-security-policy': contentSecurityPolicy(issuerOrigins),
    'referrer-policy': 'no-referrer',
    'x-content-type-options': 'nosniff',
  };
}
