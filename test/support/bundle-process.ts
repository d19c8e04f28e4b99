// Runs a bundle as Lambda would: in a process of its own, which can read no file outside the bundle's folder.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

const RUNTIME = `
  (async () => {
    const { handler } = await import(process.argv[1] + '/index.cjs');
    const answers = [];
    for (const event of JSON.parse(require('node:fs').readFileSync(0, 'utf8'))) {
      answers.push(await handler(event, { functionName: 'test', awsRequestId: 'id', getRemainingTimeInMillis: () => 28000 }));
    }
    // Traces leave as datagrams, a moment after the answer.
    setTimeout(() => process.stdout.write('\\n' + JSON.stringify(answers), () => process.exit()), 50);
  })()`;

/** Gives the answer to each event, and all else that the process printed. */
export async function invokeBundle(folder: string, events: unknown[], env = {}) {
  const flags = ['--permission', `--allow-fs-read=${folder}`, '-e', RUNTIME, folder];
  const running = promisify(execFile)(process.execPath, flags, { env: { ...process.env, ...env }, maxBuffer: 2 ** 24 });
  running.child.stdin.end(JSON.stringify(events));
  const { stdout, stderr } = await running;
  const last = stdout.lastIndexOf('\n');
  return { answers: JSON.parse(stdout.slice(last)), logs: stdout.slice(0, last) + stderr };
}
