import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { runCommand } from '../support/programs.js';
import { startServer } from '../support/project.js';
import { project, text } from './serve-support.js';

test('workers share the port, are replaced when they die, and finish their requests at the end', async () => {
  const { url, child, exited, printed } = await startServer(['serve', '--workers', '2'], project());
  const workers = async () =>
    new Set((await Promise.all(Array.from({ length: 8 }, () => text(url)))).map((page) => Number(page.split(' ')[1])));
  const [victim, survivor] = await workers();
  process.kill(victim, 'SIGKILL');
  await vi.waitFor(() => expect(printed()).toContain('starting another'), 20_000);
  await vi.waitFor(async () => expect((await workers()).size).toBe(2), 30_000);
  expect(await workers()).toContain(survivor);

  const slow = text(`${url}?slow=500`);
  await vi.waitFor(() => expect(printed()).toContain('slow request'), 20_000);
  child.kill('SIGTERM');
  expect(await slow).toMatch(/^production/);
  expect(await exited).toEqual([0, null]);
});

/** Two workers that are busy with 60 requests between them. */
async function busyWorkers(ms) {
  const server = await startServer(['serve', '--workers', '2'], project('SimpleApp'));
  const pages = await Promise.all(Array.from({ length: 8 }, () => text(server.url)));
  const workers = [...new Set(pages.map((page) => Number(page.split(' ')[1])))];
  const answers = Promise.allSettled(Array.from({ length: 60 }, () => text(`${server.url}?slow=${ms}`)));
  await vi.waitFor(() => expect(server.printed().match(/slow request/g)).toHaveLength(60), 20_000);
  const outcomes = async () => new Set((await answers).map(({ status }) => status));
  return { ...server, workers, outcomes };
}

test.each(['SIGTERM', 'SIGINT'])(
  '%s to every process, as systemd sends it, lets all requests finish',
  async (signal) => {
    const { child, workers, exited, outcomes } = await busyWorkers(2500);
    for (const pid of workers) process.kill(pid, signal);
    // On a busy machine the supervisor's copy can come much later.
    await sleep(400);
    child.kill(signal);
    expect(await outcomes()).toEqual(new Set(['fulfilled']));
    expect(await exited).toEqual([0, null]);
  },
);

test('a second signal ends the workers at once', async () => {
  const { child, exited, outcomes } = await busyWorkers(50_000);
  child.kill('SIGTERM');
  await sleep(1000);
  child.kill('SIGTERM');
  expect(await outcomes()).toEqual(new Set(['rejected']));
  await exited;
});

test.each([
  [['--workers', '2'], () => project('SimpleSessionApp'), 1, 'workers cannot share'],
  [['--workers', '2'], () => project('SimpleApp', { '.env': '' }), 1, 'secret'],
])('%j fails with a reason', (args, makeProject, status, reason) => {
  const result = runCommand('albatross', ['serve', '--port', '0', ...args], { cwd: makeProject() });
  expect(result).toMatchObject({ status, stderr: expect.stringContaining(reason) });
});
