import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { secret } from '../app/support.js';
import { createProject } from '../support/project.js';

/** Returns a function that runs one request through an application whose `page` is given as source code. */
function createScript(page, options = {}) {
  const cwd = createProject({
    'page.html': '<al-form><al-input type="submit" name="save" value="Save"></al-form>',
    'main.js': `import { createApp } from 'albatross-ts';
      import { serveCgi } from 'albatross-ts/node';
      const app = createApp(${JSON.stringify({ templatePath: '.', secret, ...options })});
      app.page('/', { template: 'page.html', ...${page} });
      await serveCgi(app);`,
  });
  return (variables = {}, input = '') => {
    const env = { GATEWAY_INTERFACE: 'CGI/1.1', PATH_INFO: '/', ...variables };
    return spawnSync(process.execPath, ['main.js'], { cwd, env, input, encoding: 'utf8' });
  };
}

const createDownloadPage = (lastStatement) => `{
  data: (ctx) => ctx.sendDownload((async function* () {
    for (let index = 0; index < 3; index++) yield 'é'.repeat(50_000);
    ${lastStatement};
  })(), { filename: 'rows.csv' }),
}`;

test('a streamed download is sent whole, with its length', () => {
  const [head, body] = createScript(createDownloadPage("yield 'end'"))().stdout.split('\r\n\r\n');
  expect(head).toMatch(/^Status: 200 .*filename=rows.csv.*Content-Length: 300003$/s);
  expect(body).toBe(`${'é'.repeat(150_000)}end`);
});

test('a download that fails half-way is a 500, not a shorter file', () => {
  const { stdout, stderr } = createScript(createDownloadPage("throw new Error('lost the database')"))();
  expect(stdout).toMatch(/^Status: 500 .*\r\n\r\nThe download failed.\n$/s);
  expect(stderr).toContain('lost the database');
});

test.each([
  [{}, 500, /Under CGI.*"sessionDir"/],
  [{ sessionDir: 'sessions' }, 303, /^$/],
])('submitting a form with the options %j gives status %i', (options, status, log) => {
  const runRequest = createScript('{ actions: { save() {} } }', options);
  const { stdout: page } = runRequest();
  const fields = [...page.matchAll(/<input[^>]* name="([^"]*)"[^>]* value="([^"]*)"/g)].map((match) => match.slice(1));
  const body = String(new URLSearchParams(fields));
  const variables = {
    REQUEST_METHOD: 'POST',
    CONTENT_TYPE: 'application/x-www-form-urlencoded',
    CONTENT_LENGTH: String(body.length),
    HTTP_COOKIE: /Set-Cookie: ([^;]*)/.exec(page)[1],
  };
  const { stdout, stderr } = runRequest(variables, body);
  expect([stdout.slice(0, 11), stderr]).toEqual([`Status: ${status}`, expect.stringMatching(log)]);
});
