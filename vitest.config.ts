import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** These files leave no state behind and use no network, so they can share a process that has loaded the package. */
const SHARING = [
  'test/{calendar,compiler,html,languages,python,template}/**/*.test.ts',
  'test/cli/{cal,check,compile,render}.test.ts',
  'test/docs.test.ts',
];

/** Each of these takes about five seconds or more, so `npm test` leaves them to `npm run test:all`, like the long tests. */
const SLOW = [
  'test/adapters/{deployment,testing}.test.ts',
  'test/admin/{disclosure,list,form-lifetime,import/files,import/writing}.test.ts',
  'test/admin/{data-entry,key-changes,lookups,search,stored-values}.test.ts',
  'test/app/{sessions,visitor-model,routed/form-outline,routed/state-laws,routed/state-rules}.test.ts',
  'test/auth/{command,links,sign-in}.test.ts',
  'test/{check/types,cli/typescript,database/sqlite,docs,example/screens,tables/command}.test.ts',
  'test/forms/{concurrent-edits,concurrent-model,schema-values}.test.ts',
  'test/session/{contract,session-server}.test.ts',
  'test/widgets/list/{selection,time-zones}.test.ts',
];

export default defineConfig(({ mode }) => {
  const leftOut = mode === 'quick' ? ['**/*.long.test.ts', ...SLOW] : [];
  return {
    test: {
      // Reading extra certificates would slow every program that the tests start. Only long tests install anything.
      env: { TZ: 'UTC', ...(mode === 'quick' && { NODE_EXTRA_CA_CERTS: '' }) },
      maxWorkers: Math.max(2, availableParallelism() - 1),
      testTimeout: 60_000,
      hookTimeout: 60_000,
      expect: { poll: { timeout: 30_000, interval: 20 } },
      // Tests run the built package as Node loads it, with no transform between.
      server: { deps: { external: [/\/dist\//] } },
      projects: [
        {
          extends: true,
          test: {
            name: 'sharing',
            include: SHARING,
            exclude: leftOut,
            isolate: false,
            env: { NODE_EXTRA_CA_CERTS: '' },
          },
        },
        { extends: true, test: { name: 'apart', include: ['test/**/*.test.ts'], exclude: [...SHARING, ...leftOut] } },
      ],
    },
  };
});
