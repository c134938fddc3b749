// The systemd unit, the health routes and the OpenTelemetry spans in docs/deployment.md, taken from the page.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { secret } from '../app/support.js';
import { hostPath } from '../hosts/install.js';
import { getPostgresProgram, startPostgres } from '../session/support/postgres.mjs';
import { disposeAfterTest, findFreePort, waitForAssertion } from '../session/support/servers.js';
import { createTempDirectory } from '../support/files.js';
import { findProgram } from '../support/programs.js';
import { createProject } from '../support/project.js';
import { started } from './support.js';

const postgres = findProgram(getPostgresProgram('postgres'), 'postgresql');
const systemdAnalyze = findProgram('systemd-analyze', 'systemd');

const page = readFileSync('docs/deployment.md', 'utf8');
const block = (heading) => page.split(`\`\`\`${heading}\n`)[1].split('```')[0];
const unit = block('ini').replace('/usr/bin/node', process.execPath);
const setting = (name) => new RegExp(`^${name}=(.*)`, 'm').exec(unit)[1].split(' ');

test.skipIf(!systemdAnalyze)('systemd finds no fault in the unit', () => {
  const file = join(createTempDirectory({ 'desk.service': unit }), 'desk.service');
  const { status, stderr } = spawnSync(systemdAnalyze, ['verify', file], { encoding: 'utf8' });
  // A line that it does not understand is only warned of.
  expect([status, stderr.split('\n').filter((line) => line.includes('desk.service'))]).toEqual([0, []]);
});

test.skipIf(!postgres)("the unit's command serves the health routes through an outage, and stops cleanly", async () => {
  const [database, port] = [await disposeAfterTest(startPostgres()), await findFreePort()];
  const slow = `app.route('GET', '/slow', async () => {
    process.stdout.write('waiting');
    await new Promise((resolve) => setTimeout(resolve, 500));
    return new Response('finished');
  });`;
  const cwd = createProject({ 'server.js': block('js file=server.js') + slow });
  const variables = Object.fromEntries(setting('Environment').map((pair) => pair.split('=')));
  const env = { ...variables, PORT: port, SECRET: secret, DATABASE_URL: database.url };
  const [program, ...args] = setting('ExecStart');
  const { child, exited } = started(program, args, { cwd, env, detached: true });
  const complaints = child.stderr.toArray();
  await once(child.stdout, 'data');
  const get = (path) => fetch(`http://127.0.0.1:${port}/${path}`);
  const statuses = async () => [(await get('health')).status, (await get('ready')).status];

  expect(await statuses()).toEqual([200, 200]);
  await database.kill('SIGINT');
  expect(await statuses()).toEqual([200, 503]);
  await database.start();
  await waitForAssertion(async () => expect(await statuses()).toEqual([200, 200]));

  const answer = get('slow');
  await once(child.stdout, 'data');
  process.kill(-child.pid, 'SIGTERM');
  expect([await (await answer).text(), await exited]).toEqual(['finished', [0, null]]);
  expect((await complaints).join('')).toMatch(/^(?:\S+ error .* GET \/ready 503 .*PostgreSQL at .*\n)+$/);
});

test('OpenTelemetry gets nested spans, and the error of a step', () => {
  const cwd = createProject({
    'spans.js': block('js file=spans.js'),
    'main.js': `import { trace } from '@opentelemetry/api';
      import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
      import { SimpleSessionApp } from 'albatross-ts';
      import './spans.js';
      const exporter = new InMemorySpanExporter();
      const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
      trace.setGlobalTracerProvider(provider);
      const app = new SimpleSessionApp({ templatePath: '.', startPage: 'a', secret: '${secret}', logger: false });
      app.registerPage('a', { pageDisplay() { throw new Error('no rooms'); } });
      await app.fetch(new Request('http://localhost/', { headers: { cookie: 'albatross=' + 'a'.repeat(32) } }));
      await provider.forceFlush();
      const spans = exporter.getFinishedSpans();
      const parentOf = (span) => spans.find((other) => other.spanContext().spanId === span.parentSpanContext?.spanId);
      for (const span of spans) console.log([parentOf(span)?.name, span.name, span.status.message].join());`,
  });
  symlinkSync(hostPath('@opentelemetry'), join(cwd, 'node_modules/@opentelemetry'));
  const { stdout, stderr } = spawnSync(process.execPath, ['main.js'], { cwd, encoding: 'utf8' });
  expect(stdout.split('\n'), stderr).toEqual(
    expect.arrayContaining(['loadSession,acquire,', 'request,displayResponse,no rooms', ',request,']),
  );
});
