import { createApp } from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { secret } from '../support.js';

test('Temporal values pass through state, the session, a select and url()', async () => {
  const days = ['2026-04-03', '2026-04-04'].map((day) => Temporal.PlainDate.from(day));
  const templatePath = createTempDirectory({
    'page.html': `<al-form><label>Day <al-select name="day" optionexpr="days" /></label>
      <al-input type="submit" name="save" value="Save"></al-form><p><al-value expr="link"></p>`,
  });
  const app = createApp({ templatePath, secret });
  app.page('/', {
    template: 'page.html',
    state: () => ({ day: days[0] }),
    data: (ctx) => ({ days, link: ctx.url('/', { from: ctx.session.saved?.add({ days: 1 }) }) }),
    actions: { save: (ctx) => void Object.assign(ctx.session, { saved: ctx.state.day }) },
  });
  const page = await (await new TestClient(app).open('/')).fill({ Day: '2026-04-04' }).press('Save');
  expect([page.find('option[selected]').map(({ text }) => text), page.find('p')[0].text]).toEqual([
    ['2026-04-04'],
    '/?from=2026-04-05',
  ]);
});
