// Runs the stack in a process of its own, so that it shares no event loop with the benchmark's clients or DuckDB.
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { type ApiClient, apiClient } from '../../cli/remote/api-client.ts';
import type { LocalSettings } from '../../local/data-folder/local-json.ts';

export interface ChildStack extends AsyncDisposable {
  settings: LocalSettings;
  /** What the functions run with. */
  environment: Record<string, string>;
  /** Never repeats a request: a retry would hide a failure. */
  apiAs(token: string): ApiClient;
}

export function firstMessage<Message>(child: ChildProcess, name: string): Promise<Message> {
  return new Promise((resolve, reject) => {
    child.once('message', (message) => resolve(message as Message)).once('error', reject);
    child.once('close', (code, signal) => reject(new Error(`${name} ended early (${signal ?? `exit code ${code}`})`)));
  });
}

export async function startChildStack(directory: string, settings: NodeJS.ProcessEnv = {}): Promise<ChildStack> {
  const child = fork(join(import.meta.dirname, 'stack-process.ts'), [directory], {
    env: { ...process.env, ...settings },
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  const exited = once(child, 'exit');
  const started = await firstMessage<Pick<ChildStack, 'settings' | 'environment'>>(child, 'The stack');
  return {
    ...started,
    apiAs(token) {
      const api = apiClient({ url: started.settings.api_url, token, tokenOrigin: "the benchmark's data folder" });
      return { request: (method, path, options) => api.request(method, path, { ...options, idempotent: false }) };
    },
    async [Symbol.asyncDispose]() {
      if (child.connected) child.disconnect();
      await exited;
    },
  };
}
