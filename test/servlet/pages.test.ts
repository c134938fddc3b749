import { ServletApp } from 'albatross-ts/servlet';
import { TestClient } from 'albatross-ts/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { secret } from '../app/support.js';
import { createTempDirectory } from '../support/files.js';

test.each(['#cache', "#cache varyBy='all'"])('a form inside %s works in every response', async (directive) => {
  const page = `${directive}
<form method="post">$__ctx__.formFields('note')<input name="note"><button>Save</button></form>
#end cache
<p>$getVar('note', '')</p>`;
  const app = new ServletApp({ servletPath: createTempDirectory({ 'index.tmpl': page }), secret, logger: false });
  onTestFinished(() => app.close());
  for (const note of ['first', 'second']) {
    const response = await (await new TestClient(app).open()).fill({ note }).press('Save');
    expect([response.status, response.find('p')[0]?.text]).toEqual([200, note]);
  }
});

test('starting a session after the response has begun is an error that names the fix', async () => {
  const page = "#for $row in range(20000)\nrow $row\n#end for\n#silent $session.setValue('user', 'Ida')";
  const logger = { info() {}, warn() {}, error: vi.fn() };
  const app = new ServletApp({ servletPath: createTempDirectory({ 'index.tmpl': page }), secret, logger });
  onTestFinished(() => app.close());
  await expect(new TestClient(app).open()).rejects.toThrow();
  expect(logger.error.mock.calls[0][0]).toContain('before the first chunk is sent');
});
