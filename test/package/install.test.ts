// Installs the package into an empty folder, and uses it with the machine's own Node.
// SIGHTLINE_PACKAGE tries another source than a fresh tarball, such as git+file:///path/to/checkout.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { ROUTES } from '../../functions/index.ts';
import { readLocalSettings } from '../../local/data-folder/local-json.ts';
import { installedBinaries } from '../../local/postgres/binaries.ts';
import { PROJECT_ROOT } from '../../shared/paths.ts';

const folder = mkdtempSync(join(tmpdir(), 'sightline-package-'));
const outsideNpm = Object.entries(process.env).filter(
  ([name]) => !/^(npm_(?!config_(registry|cache))|SIGHTLINE_|NODE$)/.test(name),
);
const env = {
  ...Object.fromEntries(outsideNpm),
  // A machine with only Node: the package has to bring its own Postgres.
  PATH: process.env.PATH.split(delimiter)
    .filter((path) => !path.includes('node_modules') && !installedBinaries([path]))
    .join(delimiter),
  PORT: '0',
  DATABASE_URL: '',
};
const run = (command: string, args: string[], cwd = folder) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

beforeAll(() => {
  const pack = () =>
    join(
      folder,
      run('npm', ['pack', '--silent', '--pack-destination', folder], PROJECT_ROOT).trim().split('\n').at(-1),
    );
  writeFileSync(join(folder, 'package.json'), '{"type": "module"}');
  run('npm', ['install', '--prefer-offline', '--no-audit', process.env.SIGHTLINE_PACKAGE || pack()]);
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

it('holds the built product and its manual, and no sources or tests', () => {
  const held = readdirSync(join(folder, 'node_modules/sightline')).filter((name) => name !== 'node_modules');
  expect(held.sort()).toEqual(['README.md', 'bin', 'dist', 'docs', 'examples', 'package.json']);
});

it('depends on every library that its commands import, also those loaded late', () => {
  const root = join(folder, 'node_modules/sightline');
  const { dependencies, peerDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const imported = readdirSync(join(root, 'dist/package')).flatMap((file) => {
    const code = readFileSync(join(root, 'dist/package', file), 'utf8');
    return [...code.matchAll(/^import .* from "((?:@[\w-]+\/)?[\w-]+)[/"]/gm)].map(([, name]) => name);
  });

  expect(imported).toContain('@noble/hashes');
  expect(imported.filter((name) => !(name in { ...dependencies, ...peerDependencies }) && !isBuiltin(name))).toEqual(
    [],
  );
});

it.each([
  ['npx', 'sightline'],
  ['node', 'node_modules/sightline/bin/sightline.js'],
])(
  'runs the product through %s, and stops it cleanly',
  async (command, name) => {
    const child = spawn(command, [name, 'start'], { cwd: folder, env, detached: true });
    const closed = once(child, 'close');
    onTestFinished(() => void child.kill('SIGKILL'));
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
    await vi.waitFor(() => expect(output).toMatch(/^curl .*\n/m), { timeout: 90_000 });

    const answer = JSON.parse(run('sh', ['-c', output.match(/^curl .*/m)[0]]));
    expect(answer.data).toHaveLength(5);
    const { api_url, admin_token } = readLocalSettings(join(folder, '.sightline'));
    expect(await (await fetch(api_url)).text()).toContain('<title>Sightline</title>');
    const script = `
    import { createSightlineClient } from 'sightline/client';
    const api = createSightlineClient({ baseUrl: '${api_url}', token: '${admin_token}' });
    const refusal = await api.GET('/v2/clients', { params: { query: { page_size: 0 } } }).catch((error) => error.code);
    console.log((await api.GET('/v2/me')).data.role, refusal);`;
    expect(run('node', ['--input-type=module', '--eval', script])).toBe('admin invalid_parameter\n');
    const tour = readFileSync(join(folder, 'node_modules/sightline/README.md'), 'utf8').split('## A tour')[1];
    const [, steps, shown] = /```sh\n.*?\n(.*?)```.*?```text\n(.*?)```/s.exec(tour);
    const installed = steps.replaceAll('examples/', 'node_modules/sightline/examples/');
    expect(run('sh', ['-ec', `sightline() { ${command} ${name} "$@"; }\n${installed}`]).slice(-shown.length)).toBe(
      shown,
    );
    expect(run(command, [name, 'rollups', 'verify'])).toContain('no damage');

    process.kill(-child.pid, 'SIGINT');
    await closed;
    expect(readLocalSettings(join(folder, '.sightline'))).toBeUndefined();
  },
  180_000,
);

it("gives someone's own app a typed construct and a typed client", () => {
  const app = `
    import { App, Stack } from 'aws-cdk-lib';
    import { Sightline } from 'sightline/cdk';
    const app = new App({ outdir: 'cdk.out' });
    new Sightline(new Stack(app, 'Mine'), 'Usage', { size: 'production' }).database.cluster.metricCPUUtilization();
    const { Resources } = app.synth().getStackByName('Mine').template;
    console.log(JSON.stringify(Resources).match(/"AWS::ApiGatewayV2::Route"/g)?.length);`;
  writeFileSync(join(folder, 'app.js'), app);
  expect(Number(run('node', ['app.js']))).toBe(ROUTES.length + 1);

  const wrongSize = "// @ts-expect-error\nnew Sightline(app, 'Wrong', { size: 'huge' });";
  const typedClient = `
    import { createSightlineClient } from 'sightline/client';
    const api = createSightlineClient({ baseUrl: '' });
    const role: 'admin' | 'technician' | 'viewer' | undefined = (await api.GET('/v2/me')).data?.role;
    // @ts-expect-error
    api.GET('/v2/nothing');`;
  writeFileSync(join(folder, 'app.ts'), `${app}\n${wrongSize}\n${typedClient}`);
  const tsc = join(PROJECT_ROOT, 'node_modules/typescript/bin/tsc');
  expect(run('node', [tsc, '--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', 'app.ts'])).toBe('');
}, 180_000);
