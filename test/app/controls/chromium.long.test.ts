import { TestClient } from 'albatross-ts/testing';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { chromiumPath, useTabs, waitForLoad } from '../../support/browser.js';
import { runs } from '../../support/fuzzing.js';
import { served } from '../support.js';
import { fields, formFor, losses } from './generated.js';
import { BUTTON_CASES } from './markup-cases.js';
import { createFormApp, MODES, TypedApp } from './support.js';

const VALUES = {
  'text search tel password hidden url email': [
    '',
    ' a ',
    'a&#10;b&#13;c',
    '&#9;é&#12;',
    'a@b.example , c@d.example',
    '&nbsp;x',
  ],
  number: ['1', '-0', '1.', '.5', '+1', '1e3', '1E+3', '1e', '1e999', ' 1', '1,5', '007', 'NaN', '0x10'],
  range: ['', '7', '150', '-1', '2.5', '1e1', 'x', '0.30', '007'],
  color: [
    '',
    '#ABCDEF',
    '#abc',
    '#abcd',
    '#aabbccdd',
    ' #abcdef ',
    'abcdef',
    '#abcde',
    'Teal',
    'red',
    'darkred',
    'aliceblue',
    'yellowgreen',
    'rgb(1, 2, 300)',
    'rgba(1,2,3,0.5)',
    'dark',
  ],
  date: [
    '2030-01-31',
    '2030-1-31',
    '2030-02-29',
    '2028-02-29',
    '0000-01-01',
    '12030-01-01',
    '2030-01-31T00:00',
    '02030-01-31',
  ],
  month: ['2030-01', '2030-13', '2030-01-31'],
  week: ['2030-W05', '2030-W53', '2026-W53', '2020-W53', '2030-w05', '2030-W00'],
  time: ['14:30', '14:30:00', '14:30:15.250', '14:30:15.2501', '24:00', '9:05', '14:30:60', '14:30Z'],
  'datetime-local': [
    '2030-01-31 14:30',
    '2030-01-31T14:30:00',
    '2030-01-31T14:30:15.250',
    '2030-01-31T14:30:00.000',
    '2030-01-31T14:30Z',
    '2030-01-31',
  ],
};
const MORE = {
  email: ['', 'multiple'],
  range: ['', 'step="any"', 'min="1" max="10" step="4"', 'min="0" max="1" step="0.1"', 'min="5" max="2"'],
};

const WRITTEN = [
  ...Object.entries(VALUES).flatMap(([types, values]) =>
    types
      .split(' ')
      .flatMap((type) =>
        (MORE[type] ?? ['']).flatMap((more) =>
          values.map((value) => `<input type="${type}" name="N" ${more} value="${value}">`),
        ),
      ),
  ),
  '<input type="unheard-of" name="N" value="a&#10;b">',
  '<input type="file" name="N"><input type="reset" name="N"><input type="button" name="N" value="x"><button name="N">',
  '<input type="radio" name="N" value="a" checked><input type="radio" name="N" value="b" checked>',
  '<input type="radio" name="N" value="a" checked><input type="radio" name="N" value="b" checked disabled>',
  '<input type="checkbox" name="N" checked><input type="checkbox" name="N" value="" checked>',
  '<input name="N" dirname="N.dir" value="a">',
  '<textarea name="N">\n\na\rb\r\nc&#13;d </textarea>',
  '<select name="N"></select>',
  '<select name="N"><option> a \n b&nbsp;</select>',
  '<select name="N"><option label="shown">sent</select>',
  '<select name="N"><option selected disabled>a<option>b</select>',
  '<select name="N"><optgroup disabled><option>a</optgroup><option>b</select>',
  '<select name="N"><optgroup disabled><option selected>a</optgroup><option>b</select>',
  '<select name="N"><option selected>a<option selected>b</select>',
  '<select name="N" size="2"><option>a<option>b</select>',
  '<select name="N" multiple><option selected disabled>a<option selected>b<option>c</select>',
  '<fieldset disabled><legend><input name="N" value="a"></legend><legend><input name="N" value="b"></legend></fieldset>',
  '<fieldset disabled><div><legend><input name="N" value="a"></legend></div></fieldset>',
  '<fieldset disabled><fieldset disabled><legend><input name="N" value="a"></legend></fieldset></fieldset>',
  '<input name="N" value="a" disabled="false"><input name="N" value="b" hidden><input name="N" value="c" inert>',
  '<template><input name="N" value="a"></template><noscript><input name="N" value="b"></noscript>',
  '<input name="N" value="a" form="none">',
].map((html) => html.replace(/<button name="N">$/, '$&</button>'));

describe.skipIf(!chromiumPath)('in Chromium', () => {
  const openTab = useTabs();

  /** Saves the form untouched through TestClient, then in Chromium. Gives the fields that each sent. */
  async function submissions(app) {
    let sent = '';
    const fetch = async (request) => {
      if (request.method === 'POST') sent = await request.clone().text();
      return app.fetch(request);
    };
    await (await new TestClient({ fetch }).open()).press('Save');
    const { url } = await served(app);
    const tab = await openTab();
    await tab.goto(url);
    const finalResponse = tab.waitForResponse((each) => each.request().isNavigationRequest() && each.status() !== 303);
    const [response] = await Promise.all([
      tab.waitForResponse((each) => each.request().method() === 'POST'),
      waitForLoad(tab, () =>
        tab.evaluate(() => {
          document.forms[0].noValidate = true;
          document.querySelector('[name=save]').click();
        }),
      ),
    ]);
    // createApp redirects after a submission.
    expect((await finalResponse).status()).toBe(200);
    return [sent, response.request().postData()].map((body) => [...new URLSearchParams(body)]);
  }

  /** The controls for which the two differ. The nth is called `vn`. */
  const differences = (controls, both) =>
    controls.flatMap((control, at) => {
      const [ours, theirs] = both.map((sent) =>
        JSON.stringify(sent.filter(([name]) => name.split('.')[0] === `v${at}`)),
      );
      return ours === theirs ? [] : [{ control, ours, theirs }];
    });

  test('written controls are submitted as TestClient submits them', async () => {
    const both = await submissions(
      createFormApp(WRITTEN.map((html, at) => html.replaceAll('"N', `"v${at}`)).join('\n'), {}),
    );
    expect(both[1].length).toBeGreaterThan(WRITTEN.length / 2);
    expect(differences(WRITTEN, both)).toEqual([]);
  });

  test('the expected results of the button cases are those of the browser', async () => {
    const tab = await openTab();
    const results = [];
    for (const [markup] of BUTTON_CASES) {
      await tab.setContent(`<!doctype html><form id="order">${markup}</form>`);
      const isSubmittable = await tab.evaluate(() =>
        [...document.forms[0].elements].some(
          (control) => control.name === 'go' && control.type === 'submit' && !control.matches(':disabled'),
        ),
      );
      results.push([markup, isSubmittable]);
    }
    expect(results).toEqual(BUTTON_CASES);
  });

  test.each(MODES)('generated controls are too, and lose nothing, %s', async (_, App) => {
    const generated = await fc.sample(fields, { ...runs, numRuns: 600 });
    const { controls, values } = formFor(generated);
    const app = createFormApp(controls, values, App, { limits: { fields: 5000 } });
    expect(differences(generated, await submissions(app))).toEqual([]);
    expect(losses(generated, app.merged, App === TypedApp)).toEqual([]);
  });
});
