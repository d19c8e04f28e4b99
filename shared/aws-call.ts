import aws4 from 'aws4';

interface Call {
  service: string;
  url: URL;
  headers: Record<string, string>;
  input: object;
  signal: AbortSignal;
}

/** One POST to an AWS service, signed with the function's credentials. An SDK client would slow every cold start. */
export function callAws({ service, url, headers, input, signal }: Call): Promise<Response> {
  const body = JSON.stringify(input);
  const request = { service, region: process.env.AWS_REGION, host: url.host, path: url.pathname, method: 'POST' };
  const signed = aws4.sign({ ...request, headers, body }).headers as Record<string, string>;
  return fetch(url, { method: 'POST', headers: signed, body, signal });
}
