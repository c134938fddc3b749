import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { RandomModularSessionFileApp } from 'albatross-ts';
import { expect, onTestFinished } from 'vitest';
import { CookieClient, createAppWithPages, secret } from '../app/support.js';
import { findProgram } from '../support/programs.js';
import { createProject } from '../support/project.js';

export const openssl = findProgram('openssl');

/** A key and its certificate for 127.0.0.1, in one text. */
export function createSelfSignedPem() {
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout - -subj /CN=test';
  return execFileSync(openssl, [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'], { stdio: 'pipe' });
}

export const SITE = {
  'pages/start.html': `<p><al-value expr="log.text()"></p><al-a href="report">Report</al-a>
    <al-form method="post"><al-input name="note"><al-input type="file" name="doc"></al-form>`,
  // Under CGI every request is a fresh process, which meets these classes in the session before it loads any page.
  'pages/start.js': `import { Entry } from '../entry.js';
    export class Log {
      entries = [];
      text() { return this.entries.map((entry) => entry.text).join(); }
    }
    export const pageEnter = (ctx) => ctx.defaultSessionVar('log', new Log());
    export async function pageProcess(ctx) {
      const { note, doc, log } = ctx.locals;
      if (!note) return;
      log.entries.push(new Entry(note + (await doc[0]?.text() ?? '')));
      ctx.redirect('start');
    }`,
  'entry.js': `import { registerClass } from 'albatross-ts';
    export class Entry { constructor(text) { this.text = text; } }
    registerClass(Entry, { replace: true });`,
  'pages/report.html': `<al-value expr="__ctx__.request.get_param('REMOTE_ADDR')"><al-flush> <al-value expr="log.text()">`,
  'cgi/desk.cgi': `#!${process.execPath}\nimport('../main.js');`,
  'cgi/package.json': '{}',
  'main.js': `import { RandomModularSessionFileApp } from 'albatross-ts';
    import { serveCgi } from 'albatross-ts/node';
    const options = { pagePath: '../pages', startPage: 'start', secret: '${secret}', sessionDir: '../sessions' };
    await serveCgi(new RandomModularSessionFileApp(options));`,
};

export function site(options) {
  const root = createProject(SITE);
  const paths = { pagePath: join(root, 'pages'), sessionDir: join(root, 'sessions') };
  return createAppWithPages({}, {}, { ...paths, ...options }, RandomModularSessionFileApp);
}

export async function visitSite(origin, prefix) {
  const visitor = new CookieClient(origin);
  const start = `${prefix}/start`;
  const { headers } = await visitor.get(prefix);
  expect(headers.get('location')).toBe(start);
  expect(headers.get('set-cookie')).toContain(`Path=${prefix || '/'};`);
  const page = await visitor.get(start);
  expect(page.action).toBe(start);
  expect(page.text).toContain(`href="${prefix}/report"`);
  expect((await visitor.submit(page, { note: 'é' }, { origin })).headers.get('location')).toBe(start);
  await visitor.submit(page, { note: 'file:', doc: new File(['x'.repeat(100_000)], 'a.txt') });
  expect((await visitor.get(`${prefix}/report`)).text).toBe(`127.0.0.1 é,file:${'x'.repeat(100_000)}`);
  expect((await visitor.get(`${prefix}/nothing`)).status).toBe(404);
}

export async function getOrigin(server) {
  if (!server.listening) await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

export function started(command, args, options) {
  const child = spawn(command, args, options);
  const exited = once(child, 'exit');
  onTestFinished(() => child.kill() && exited);
  return { child, exited };
}
