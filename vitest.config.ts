import { defineConfig } from 'vitest/config';

const shared = {
  testTimeout: 60_000,
  hookTimeout: 120_000,
  env: {
    POWERTOOLS_LOG_LEVEL: 'ERROR',
    SEALING_KEY: 'test',
    // No test may reach AWS, whatever the developer's own settings are.
    AWS_ENDPOINT_URL: 'http://127.0.0.1:1',
    AWS_ACCESS_KEY_ID: 'test',
    AWS_SECRET_ACCESS_KEY: 'test',
    AWS_REGION: 'us-east-1',
    AWS_EC2_METADATA_DISABLED: 'true',
  },
};

/** Each of these starts the local stack or synthesises the CDK one before its first test, or runs many syncs or commands. */
const WHOLE_STACKS = [
  'test/cli/{agent-release,first-steps,import-activitywatch,import-log,import-users,licenses}.test.ts',
  'test/docs/{agent-protocol,tour}.test.ts',
  'test/functions/jobs/local-stack.test.ts',
  'test/functions/providers/{google,microsoft}.test.ts',
  'test/infra/{bundles,events,production,redeploy,sightline}.test.ts',
  'test/local/demo/okta.test.ts',
  'test/local/stack.test.ts',
];

const globalSetup = 'test/support/global-setup.ts';

const throughHandlers = { ...shared, isolate: false, setupFiles: 'test/support/fresh-modules.ts', globalSetup };

export default defineConfig({
  test: {
    maxWorkers: 2,
    silent: 'passed-only',
    projects: [
      {
        test: {
          ...throughHandlers,
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: ['test/{package,browser,sweep}/**', 'test/collectors/real/**', ...WHOLE_STACKS],
        },
      },
      // These grow with every endpoint, and would take `npm test` past four minutes.
      { test: { ...throughHandlers, name: 'sweep', include: ['test/sweep/*.test.ts'] } },
      { test: { ...shared, name: 'stack', include: WHOLE_STACKS, globalSetup } },
      // These need a browser and the registry, so they are no part of `npm test`.
      { test: { ...shared, name: 'browser', include: ['test/browser/*.test.ts'] } },
      // Real browsers and desktops, which have one focus and one policy folder between them.
      {
        test: {
          ...shared,
          name: 'collectors',
          include: ['test/collectors/real/*.test.ts'],
          fileParallelism: false,
          testTimeout: 300_000,
          hookTimeout: 600_000,
        },
      },
      { test: { ...shared, name: 'package', include: ['test/package/*.test.ts'], hookTimeout: 600_000 } },
    ],
  },
});
