import { MemorySessionStore } from 'albatross-ts';
import { formFor } from 'albatross-ts/forms';
import { TestClient } from 'albatross-ts/testing';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { LOCAL_STORES, StoreProbe } from './stores.js';
import { createRoutedApp, getFlashTexts, getReturnedInput, getReviewNotice, shown } from './support.js';

const NOTE = `<al-for vars="flash" expr="flashes"><p class="flash"><al-value expr="flash.message"></p></al-for>
  <p id="shown"><al-value expr="session.user"></p>
  <al-form live><label>Text <al-textarea name="text"/></label><label>Search <al-input name="search" live="change"></label>
  <button name="save">Save</button></al-form>`;

/** An application with one form. `runs` lists the calls of its action, which then calls `afterSave`. */
function createNoteApp(options, { afterSave = () => {}, padding = '' } = {}) {
  const app = createRoutedApp({ 'note.html': NOTE }, options);
  const runs = [];
  app.page('/', {
    template: 'note.html',
    state: () => ({ text: '', search: '', padding }),
    actions: {
      save(ctx) {
        runs.push({ text: ctx.state.text, submissionId: ctx.submissionId });
        return afterSave(ctx);
      },
    },
  });
  return { app, runs };
}

/** A client whose requests go to `client.app`, which a test replaces to simulate a deploy or a second instance. */
function createSwitchingClient(app) {
  const client = Object.assign(new TestClient({ fetch: (request) => client.app.fetch(request) }), { app });
  return client;
}

const createStep = (inputs, buttons = '<button name="next">Next</button>') =>
  `<al-form live>${inputs}<al-input name="search" live="change">${buttons}</al-form>`;

function createWizard(options, padding = '') {
  const templates = {
    '0.html': createStep('<al-textarea name="first"/>'),
    '1.html': createStep('<al-input name="second">', '<button name="finish">Finish</button>'),
    'done.html': 'done',
  };
  const app = createRoutedApp(templates, options);
  const records = [];
  app.page('/done', { template: 'done.html' });
  app.page('/', {
    template: ({ state }) => `${state.step}.html`,
    state: () => ({ step: 0, first: '', second: '', search: '', padding }),
    actions: {
      next: ({ state }) => state.step++,
      finish(ctx) {
        records.push([ctx.state.first, ctx.state.second]);
        ctx.redirect('/done');
      },
    },
  });
  const client = new TestClient(app);
  const openLastStep = async (first = 'a') => (await client.open('/')).fill({ first }).press('Next');
  return { records, openLastStep };
}

describe.each(Object.keys(LOCAL_STORES))('in %s', (storeName) => {
  function createStore(sessionLimits = {}) {
    const probe = new StoreProbe(LOCAL_STORES[storeName]());
    return { probe, options: { sessionServer: probe.store, sessionLimits } };
  }

  test.each([48, 100])('a version of %i KiB that is open in two tabs outlasts the saves of one', async (size) => {
    const { app, runs } = createNoteApp(createStore().options, { padding: 'x'.repeat(size * 1024) });
    const client = new TestClient(app);
    const first = await (await client.open('/')).fill({ Text: 'shared' }).press('Save');
    let second = await client.open(first.url);
    for (let index = 0; index < 8; index++) second = await second.fill({ Text: `edit ${index}` }).press('Save');
    const saved = await first.fill({ Search: 'last' }).press('Save');
    expect([saved.status, runs.length, runs.at(-1).text]).toEqual([200, 10, 'shared']);
  });

  describe('an action that has returned', () => {
    test.each(['before', 'after'])('runs once if the save fails %s its effect, and keeps its result', async (phase) => {
      const { probe, options } = createStore();
      function afterSave(ctx) {
        ctx.session.user = 'Ida';
        ctx.flash('Saved.');
        probe.failCall({ method: 'save', phase });
      }
      const { app, runs } = createNoteApp(options, { afterSave });
      const page = (await new TestClient(app).open('/')).fill({ Text: 'typed' });
      const failed = await page.press('Save');
      expect([failed.status, getReturnedInput(failed)]).toEqual([503, ['typed']]);
      const repeat = await page.press('Save');
      expect([shown(repeat), getFlashTexts(repeat), repeat.values('Text')]).toEqual(['Ida', ['Saved.'], ['typed']]);
      expect(runs.length).toBe(1);
    });

    test('runs again in another process only if the user confirms, with the same submissionId', async () => {
      const { probe, options } = createStore();
      const first = createNoteApp(options, { afterSave: () => probe.failCall({ method: 'save', phase: 'before' }) });
      const second = createNoteApp(options);
      const client = createSwitchingClient(first.app);
      const page = (await client.open('/')).fill({ Text: 'typed' });
      await page.press('Save');
      client.app = second.app;
      const [review, otherReview] = [await page.press('Save'), await page.press('Save')];
      expect([review.status, review.values('Text'), second.runs]).toEqual([409, ['typed'], []]);
      expect(getReviewNotice(otherReview)).toContain('may have been saved');
      await review.doublePress('Save');
      expect(second.runs).toEqual(first.runs);
      await otherReview.fill({ Text: 'edited' }).press('Save');
      expect(second.runs[1].submissionId).not.toBe(first.runs[0].submissionId);
    });

    test.each([
      ['a function in the state', (ctx) => Object.assign(ctx.state, { result: () => {} })],
      ['a function in the session', (ctx) => Object.assign(ctx.session, { result: () => {} })],
      ['a state above maxBytes', (ctx) => Object.assign(ctx.state, { padding: 'x'.repeat(2 ** 20) })],
      ['a session above maxBytes', (ctx) => Object.assign(ctx.session, { padding: 'x'.repeat(2 ** 20) })],
      [
        'a response whose body fails',
        () => new Response(new ReadableStream({ pull: (body) => body.error(new Error()) })),
      ],
      [
        'a renewed session that cannot be stored',
        (ctx) => {
          ctx.renewSessionId();
          ctx.session.result = () => {};
          ctx.redirect('/');
        },
      ],
    ])('runs once if it leaves %s', async (_, afterSave) => {
      const { app, runs } = createNoteApp(createStore().options, { afterSave });
      const page = (await new TestClient(app).open('/')).fill({ Text: 'typed' });
      const responses = [await page.press('Save'), await page.press('Save'), await page.press('Save')];
      expect(responses.map(({ status }) => status)).toEqual([500, 409, 409]);
      expect([responses.map(getReturnedInput), runs.length]).toEqual([Array(3).fill(['typed']), 1]);
    });

    test.each([
      ['renews', (ctx) => ctx.renewSessionId()],
      ['removes', (ctx) => ctx.removeSession()],
    ])('and %s the session runs once, whichever store call then fails', async (_, changeSession) => {
      const { probe, options } = createStore({ leaseMs: 200 });
      let failure = {};
      const afterSave = (ctx) => {
        probe.failCall(failure);
        return changeSession(ctx);
      };
      const { app, runs } = createNoteApp(options, { afterSave });
      for (let callIndex = 0; callIndex < 6; callIndex++) {
        for (const phase of ['before', 'after']) {
          failure = { callIndex, phase };
          const page = (await new TestClient(app).open('/')).fill({ Text: 'typed' });
          await page.press('Save');
          probe.cancelFailure();
          expect((await page.press('Save')).status).toBeLessThan(500);
          expect(runs.splice(0).length, JSON.stringify(failure)).toBe(1);
        }
      }
    });

    test('with 505 KB typed at an earlier step, is stored', async () => {
      const { records, openLastStep } = createWizard(createStore().options);
      const text = 'a line\n'.repeat(75_000).trim();
      expect((await (await openLastStep(text)).press('Finish')).text).toBe('done');
      expect(records.length === 1 && records[0][0].replaceAll('\r', '') === text).toBe(true);
    });
  });

  describe.each([0, 60_000])('a wizard with %i bytes of padding', (size) => {
    test.each([false, true])('finishes once after Back, with a live change: %s', async (isChanged) => {
      const { records, openLastStep } = createWizard(createStore().options, 'x'.repeat(size));
      let page = await openLastStep();
      if (isChanged) page = await page.change({ search: 'q' });
      await page.fill({ second: 'b' }).press('Finish');
      expect((await (await page.reload()).fill({ second: 'b' }).press('Finish')).text).toBe('done');
      expect(records).toEqual([['a', 'b']]);
      await (await page.reload()).fill({ second: 'other' }).press('Finish');
      expect(records[1]).toEqual(['a', 'other']);
    });

    test('returns the form of a repeat whose response is no longer stored', async () => {
      const { records, openLastStep } = createWizard(createStore().options, 'x'.repeat(size));
      const page = (await openLastStep()).fill({ second: 'b' });
      await page.press('Finish');
      for (let index = 0; index < 20; index++) await openLastStep();
      const review = await page.press('Finish');
      expect([review.status, review.values('second'), records.length]).toEqual([409, ['b'], 1]);
      expect(getReviewNotice(review)).toContain('processed already');
      await review.press('Finish');
      expect(records).toEqual(Array(2).fill(['a', 'b']));
    });

    test('keeps its earlier steps through 70 live changes in another tab', async () => {
      const { probe, options } = createStore();
      const { records, openLastStep } = createWizard(options, 'x'.repeat(size));
      const idle = await openLastStep('idle');
      let busy = await (await (await openLastStep('busy')).change({ search: 'a' })).change({ search: 'b' });
      const branchCount = probe.getBranchLengths().length;
      for (let index = 0; index < 70; index++) busy = await busy.change({ search: String(index) });
      expect(probe.getBranchLengths().length).toBe(branchCount);
      for (const page of [idle, busy]) await page.press('Finish');
      expect(records.map(([first]) => first)).toEqual(['idle', 'busy']);
    });
  });

  test.each([
    ['keeps its text', (state, name) => Object.assign(state.notes, { [name]: state.notes[name].slice(0, 1) })],
    ['is deleted', (state, name) => delete state.notes[name]],
  ])('a queue whose field has a new name for each case, and %s, has a constant size', async (_, closeCase) => {
    const { probe, options } = createStore({ maxBranches: 4, maxSubmissions: 20 });
    const template = `<al-form><label>Note <al-textarea nameexpr="'notes.' + name"/></label><button name="next">Next</button></al-form>`;
    const app = createRoutedApp({ 'queue.html': template }, options);
    let caseCount = 0;
    const next = ({ state }) => {
      closeCase(state, state.name);
      state.name = `case${String.fromCharCode(97 + (++caseCount % 26), 97 + Math.floor(caseCount / 26))}`;
      state.notes[state.name] = '';
    };
    app.page('/', {
      template: 'queue.html',
      state: () => ({ name: 'first', notes: { first: '' } }),
      actions: { next },
    });
    let page = await new TestClient(app).open('/');
    async function measureAfterCases(count) {
      for (let index = 0; index < count; index++) page = await page.fill({ Note: 'n'.repeat(10_000) }).press('Next');
      return probe.getTotalLength();
    }
    const firstLength = await measureAfterCases(25);
    expect((await measureAfterCases(25)) - firstLength).toBeLessThan(10_000);
    expect(caseCount).toBe(50);
  });

  describe.each([0, 60_000])('a deploy while a form with %i bytes of padding is open', (size) => {
    /** Opens a form, types into it, and deploys a page with `createValues` and `extraHtml`. */
    async function deployUnderForm(createValues, extraHtml, inputName = 'order.title') {
      const { options } = createStore();
      const saved = [];
      function createVersion(create, html, name) {
        const template = `<p id="shown">${html}</p><al-form><label>Title <al-input name="${name}"></label>
          <button name="keep">Keep</button><button name="save">Save</button></al-form>`;
        const app = createRoutedApp({ 'page.html': template }, options);
        const save = ({ state: { padding, ...values } }) => void saved.push(values);
        app.page('/', {
          template: 'page.html',
          state: () => ({ ...create(), padding: 'x'.repeat(size) }),
          actions: { save },
        });
        return app;
      }
      const client = createSwitchingClient(
        createVersion(() => ({ order: { title: '', lines: [{ id: 1 }] } }), '', 'order.title'),
      );
      const page = await (await client.open('/')).fill({ Title: 'kept' }).press('Keep');
      client.app = createVersion(createValues, extraHtml, inputName);
      return { page, saved };
    }

    test.each([
      ['a key', (title) => ({ order: { title, lines: [{ id: 1 }] }, tags: ['new'] }), 'tags[0]'],
      ['a nested key', (title) => ({ order: { title, lines: [{ id: 1 }], tags: ['new'] } }), 'order.tags[0]'],
      ['a key of a row', (title) => ({ order: { title, lines: [{ id: 1, unit: 'new' }] } }), 'order.lines[0].unit'],
    ])('adds %s to the state', async (_, createValues, path) => {
      const { page, saved } = await deployUnderForm(() => createValues(''), `<al-value expr="${path}">`);
      const reloaded = await page.reload();
      expect([shown(reloaded), reloaded.values('Title')]).toEqual(['new', ['kept']]);
      expect(shown(await page.fill({ Title: 'typed' }).press('Save'))).toBe('new');
      await reloaded.press('Save');
      expect(saved).toEqual([createValues('typed'), createValues('kept')]);
    });

    test.each([
      ['renames a key', () => ({ order: { subject: '', lines: [{ id: 1 }] } }), 'order.subject'],
      ['changes the type of a key', () => ({ order: '' }), 'order'],
    ])('%s: the input is returned, and no action runs', async (_, createValues, inputName) => {
      const { page, saved } = await deployUnderForm(createValues, '', inputName);
      const review = await page.fill({ Title: 'typed' }).press('Save');
      expect([review.status, getReturnedInput(review), saved]).toEqual([409, ['typed'], []]);
      expect((await review.fill({ [inputName]: 'copied' }).press('Save')).status).toBe(200);
      expect(JSON.stringify(saved)).toContain('copied');
    });
  });
});

test("an action runs once if a transform's output cannot be stored", async () => {
  const app = createRoutedApp({
    'page.html': '<al-form><alx-form name="form"><button name="keep">Keep</button></al-form>',
  });
  const schema = z.object({ title: z.string().transform((title) => () => title) });
  let runCount = 0;
  app.page('/', {
    template: 'page.html',
    state: () => ({ form: formFor(schema, { buttons: [] }), model: {} }),
    actions: {
      async keep({ state }) {
        await state.form.submit(state.model);
        runCount++;
      },
    },
  });
  const page = (await new TestClient(app).open('/')).fill({ Title: 'typed' });
  const [failed, repeat] = [await page.press('Keep'), await page.press('Keep')];
  expect([failed.status, repeat.status, getReturnedInput(repeat), runCount]).toEqual([500, 409, ['typed'], 1]);
});

describe('the memory store', () => {
  test.each([
    ['the default', {}],
    ['"memory"', { sessionServer: 'memory' }],
  ])('as %s, runs a POST that reaches two instances at most once', async (_, options) => {
    const [first, second] = [createNoteApp(options), createNoteApp(options)];
    const client = createSwitchingClient({ fetch: (request) => first.app.fetch(request) });
    const page = (await client.open('/')).fill({ Text: 'typed' });
    client.app = {
      async fetch(request) {
        await first.app.fetch(request.clone());
        return second.app.fetch(request);
      },
    };
    const response = await page.press('Save');
    expect([response.status, getReturnedInput(response)]).toEqual([410, ['typed']]);
    expect([first.runs.length, second.runs.length]).toEqual([1, 0]);
    client.app = second.app;
    expect((await (await client.open('/')).press('Save')).status).toBe(200);
  });

  test.each([
    ['bytes', { maxBytes: 2_000_000 }, 'x'.repeat(100_000)],
    ['sessions', { maxSessions: 10 }, 'x'],
  ])('out of %s evicts anonymous sessions before a signed-in one, and logs it', async (_, limits, text) => {
    const afterSave = (ctx) => ctx.state.text === 'sign in' && Object.assign(ctx.session, { user: 'Ida' });
    const { app } = createNoteApp({ sessionServer: new MemorySessionStore(limits) }, { afterSave });
    const submit = async (Text) => (await new TestClient(app).open('/')).fill({ Text }).press('Save');
    const signedIn = await submit('sign in');
    for (let index = 0; index < 30; index++) await submit(text);
    expect(shown(await signedIn.reload())).toBe('Ida');
    expect(app.logged).toMatchObject([{ level: 'warn', message: expect.stringContaining('evicted') }]);
  });
});

describe('limits', () => {
  function createGrid(
    limits,
    createRows,
    { cell = '<al-input nameexpr="\'rows[%d]\' % index">', extraHtml = '' } = {},
  ) {
    const template = `<al-form>${extraHtml}<al-for vars="index" expr="range(len(rows))">${cell}</al-for>
      <button name="save">Save</button></al-form>`;
    const app = createRoutedApp({ 'grid.html': template }, { limits });
    const saved = [];
    app.page('/', {
      template: 'grid.html',
      state: () => ({ rows: createRows(), files: [] }),
      actions: { save: ({ state }) => void saved.push(state.rows.length) },
    });
    return { app, saved, open: () => new TestClient(app).open('/') };
  }

  const CHECKBOX = '<al-input type="checkbox" nameexpr="\'rows[%d]\' % index">';
  const TEXTAREA = '<al-textarea nameexpr="\'rows[%d]\' % index"/>';

  test.each([
    ['10,000 inputs', {}, () => Array(10_000).fill(''), undefined, 'limits.fields'],
    ['checked boxes', { fields: 100 }, () => Array(120).fill(true), CHECKBOX, 'limits.fields'],
    ['text that grows when it is encoded', {}, () => ['語'.repeat(300_000)], TEXTAREA, 'limits.bodyBytes'],
    ['many long values', { bodyBytes: 50_000 }, () => Array(30).fill('v'.repeat(2000)), undefined, 'limits.bodyBytes'],
  ])('a form with %s fails when it is rendered', async (_, limits, createRows, cell, option) => {
    const { app, open } = createGrid(limits, createRows, { cell });
    expect((await open()).status).toBe(500);
    expect(app.logged[0].message).toContain(option);
  });

  test.each([
    ['inputs', { fields: 100 }, () => Array(96).fill('v'), undefined],
    ['unchecked boxes', { fields: 100 }, () => Array(120).fill(false), CHECKBOX],
    ['text', {}, () => ['語'.repeat(200_000)], TEXTAREA],
  ])('a form whose %s fit can be submitted', async (_, limits, createRows, cell) => {
    const { saved, open } = createGrid(limits, createRows, { cell });
    await (await open()).press('Save');
    expect(saved).toEqual([createRows().length]);
  });

  describe.each([
    ['URL-encoded', ''],
    ['multipart', '<al-input type="file" name="files">'],
  ])('a %s request', (_, fileInput) => {
    test.each([
      ['bodyBytes', { bodyBytes: 20_000 }, 30_000],
      ['maxBytes', {}, 1_100_000],
    ])('past %s runs no action, and gets its input back', async (option, limits, length) => {
      const { app, saved, open } = createGrid(limits, () => ['', '', ''], { extraHtml: fileInput });
      const response = await (await open())
        .fill({ 'rows[0]': 'a', 'rows[1]': 'x'.repeat(length), 'rows[2]': 'z' })
        .press('Save');
      expect([response.status, saved]).toEqual([413, []]);
      expect(app.logged.at(-1).message).toContain(option);
      expect([response.values('rows[0]'), response.values('rows[2]')]).toEqual([['a'], ['z']]);
      expect(getReturnedInput(response).map((text) => text.length)).toEqual([length]);
    });

    test('past fields runs no action, and gets its input back', async () => {
      const options = Array.from({ length: 30 }, (_, index) => `option ${index}`);
      const extraHtml = `${fileInput}<select name="tags" multiple>${options.map((text) => `<option>${text}`).join('')}</select>`;
      const { saved, open } = createGrid({ fields: 20 }, () => [''], { extraHtml });
      const response = await (await open()).fill({ tags: options, 'rows[0]': 'typed' }).press('Save');
      expect([response.status, getReturnedInput(response), saved]).toEqual([413, ['typed'], []]);
    });
  });
});
