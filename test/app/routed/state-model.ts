// A user with many tabs, on an unreliable network and store. Three laws are asserted at each move: an action that has
// returned does not run again, an open page loses no input, and the session's size is bounded.
import { TestClient } from 'albatross-ts/testing';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { StoreProbe } from './stores.js';
import { createRoutedApp, getReturnedInput, getReviewNotice } from './support.js';

const STEP_COUNT = 3;
/** A state of more characters exists only in the store. */
const MAX_CARRIED_LENGTH = 48 * 1024;
const TAB_SIZES = [
  [6, 1000],
  [2, 8000],
  [2, 40_000],
  [18, 50_000],
  [1, 250_000],
  [1, 1_000_000],
].flatMap(([tabCount, size]) => Array(tabCount).fill(size));

const createTemplate = (deployIndex) => `<p id="values"><al-value expr="values"></p>
  <p><al-value expr="len(added${deployIndex})"></p>
  <al-form live><label>Text <al-input nameexpr="'text%d' % step"></label>
  <label>Search <al-input name="search" live="change"></label>
  <button name="next">Next</button><button name="save">Save</button></al-form>`;

const selectValues = ({ id, step, text0, text1, text2, search }) => ({ id, step, text0, text1, text2, search });

const readValues = (page) => JSON.parse(page.find('#values')[0]?.text ?? 'null');

const hasVersion = (page) => new URL(page.url).searchParams.has('_v');

class LostResponse extends Error {}

class StateModel {
  /** Each action that has returned. */
  runs = [];
  counts = { reviews: 0, resubmissions: 0, backRepeats: 0, lostResponses: 0 };
  /** A tab is its current page, the page before its last submission, and a submission that it may repeat. */
  tabs = [];
  probe;
  #app;
  #deployIndex = -1;
  #inputCount = 0;
  #losesResponse = false;
  #client = new TestClient({ fetch: (request) => this.#fetch(request) });

  constructor(probe) {
    this.probe = probe;
    this.deploy();
  }

  /** Replaces the application with one whose state has a further key, which its template and actions need. */
  deploy() {
    const deployIndex = ++this.#deployIndex;
    const options = { sessionServer: this.probe.store, sessionLimits: { leaseMs: 100 } };
    this.#app = createRoutedApp({ 'page.html': createTemplate(deployIndex) }, options);
    const recordRun = ({ state, submissionId }) => {
      state[`added${deployIndex}`].length = 0;
      this.runs.push({ values: selectValues(state), submissionId });
    };
    this.#app.page('/:id/:size', {
      template: 'page.html',
      state: ({ params }) => ({
        ...{ id: params.id, step: 0, text0: '', text1: '', text2: '', search: '' },
        padding: 'x'.repeat(Number(params.size)),
        ...Object.fromEntries(Array.from({ length: deployIndex + 1 }, (_, index) => [`added${index}`, []])),
      }),
      data: ({ state }) => ({ values: JSON.stringify(selectValues(state)) }),
      actions: {
        save: recordRun,
        next(ctx) {
          recordRun(ctx);
          ctx.state.step = (ctx.state.step + 1) % STEP_COUNT;
        },
      },
    });
  }

  async openTab(size) {
    const tab = { page: await this.#client.open(`/${this.tabs.length}/${size}`), isReloadable: true };
    this.tabs.push(tab);
    return tab;
  }

  async move(tab, { kind, button = 'Save', failure = undefined, repeatsLater = false }) {
    if (kind === 'deploy') this.deploy();
    else if (tab.pending) await this.repeat(tab);
    else if (kind === 'back') await this.#goBack(tab);
    else if (kind === 'reload') await this.#reload(tab, failure);
    else if (kind === 'change') await this.#change(tab, failure);
    else {
      await this.#submit(tab, button, failure, kind === 'doubleSubmit');
      if (tab.pending && !repeatsLater) await this.repeat(tab);
    }
    this.#checkSize();
  }

  /** Sends again the submission that failed. If its outcome is unknown, the user checks whether it was saved. */
  async repeat(tab) {
    const { button, values } = tab.pending;
    const response = await tab.page.press(button);
    if (response.status !== 409) return this.#acceptResult(tab, response);
    this.counts.reviews++;
    expect([readValues(response), getReviewNotice(response)], 'input').toEqual([values, expect.any(String)]);
    Object.assign(tab, { page: response, previous: undefined, isReloadable: false });
    if (this.#countRuns(values) > 0) {
      tab.pending = undefined;
      return;
    }
    this.counts.resubmissions++;
    await this.#acceptResult(tab, await response.press(button));
  }

  async #fetch(request) {
    const response = await this.#app.fetch(request);
    if (!this.#losesResponse) return response;
    await response.arrayBuffer();
    this.counts.lostResponses++;
    throw new LostResponse();
  }

  /** Returns undefined if the response is lost. */
  async #sendWith(failure, send) {
    this.#losesResponse = failure === 'lostResponse';
    if (failure?.phase) this.probe.failCall(failure);
    try {
      const page = await send();
      expect(page.status, 'input').toBeOneOf(failure ? [200, 503] : [200]);
      return page;
    } catch (error) {
      if (!(error instanceof LostResponse)) throw error;
    } finally {
      this.#losesResponse = false;
      this.probe.cancelFailure();
    }
  }

  /** Types a unique text, and returns the values that the page then represents. */
  #type({ page }) {
    const values = readValues(page);
    const text = `input ${++this.#inputCount}`;
    page.fill({ Text: text });
    return { ...values, search: page.values('Search')[0], [`text${values.step}`]: text };
  }

  #countRuns(values) {
    const key = JSON.stringify(values);
    return this.runs.filter((run) => JSON.stringify(run.values) === key).length;
  }

  async #submit(tab, button, failure, isDouble) {
    const values = this.#type(tab);
    const { page } = tab;
    tab.pending = { button, values };
    const send = () => (isDouble && !failure ? page.doublePress(button) : page.press(button));
    const response = await this.#sendWith(failure, send);
    if (response?.status === 200) return this.#acceptResult(tab, response);
    // After the redirect, it is the GET that has failed, and Reload shows the result.
    if (response && hasVersion(response)) return this.#acceptResult(tab, await response.reload());
    if (response) expect(getReturnedInput(response), 'input').toContain(values[`text${values.step}`]);
  }

  #acceptResult(tab, response) {
    const { button, values } = tab.pending;
    const step = button === 'Next' ? (values.step + 1) % STEP_COUNT : values.step;
    expect([response.status, readValues(response)], 'input').toEqual([200, { ...values, step }]);
    expect(this.#countRuns(values), 'runs of one action').toBe(1);
    const isVersion = tab.isReloadable && hasVersion(tab.page);
    const previous = isVersion ? { page: tab.page, button, values } : undefined;
    Object.assign(tab, { page: response, previous, pending: undefined, isReloadable: true });
  }

  async #change(tab, failure) {
    const values = { ...this.#type(tab), search: `search ${this.#inputCount}` };
    const response = await this.#sendWith(failure, () => tab.page.change({ Search: values.search }));
    tab.isReloadable = response?.status === 200;
    if (!tab.isReloadable) return;
    expect(readValues(response), 'input').toEqual(values);
    tab.page = response;
  }

  async #reload(tab, failure) {
    if (!tab.isReloadable) return;
    let response = await this.#sendWith(failure, () => tab.page.reload());
    if (response?.status !== 200) response = await tab.page.reload();
    expect(readValues(response), 'input').toEqual(readValues(tab.page));
    tab.page = response;
  }

  /** Goes back, and submits the same input again. History is limited, so a new visit may start. */
  async #goBack(tab) {
    if (!tab.previous) return;
    const { page, button, values } = tab.previous;
    const response = await page.reload();
    Object.assign(tab, { page: response, previous: undefined, isReloadable: false });
    const isNewVisit = readValues(response).text0 === '';
    if (isNewVisit) return;
    expect(readValues(response), 'input').toEqual(readValues(page));
    if (button === 'Next') return;
    this.counts.backRepeats++;
    response.fill({ Text: values[`text${values.step}`], Search: values.search });
    tab.pending = { button, values };
    await this.repeat(tab);
  }

  /** The limits that docs/pages.md gives, and 32 KB for all else. */
  #checkSize() {
    const lengths = this.probe.getBranchLengths();
    const largeCount = lengths.filter((length) => length > MAX_CARRIED_LENGTH).length;
    expect(largeCount, 'size').toBeLessThanOrEqual(Math.min(this.tabs.length, 50) + 60 + 31);
    expect(lengths.length - largeCount, 'size').toBeLessThanOrEqual(300 + 20);
    expect(this.probe.getTotalLength() - lengths.reduce((sum, length) => sum + length, 0), 'size').toBeLessThan(32_000);
  }

  /** Submits each tab, so that the action reports all its input. */
  async finish() {
    for (const tab of this.tabs) {
      if (tab.pending) await this.repeat(tab);
      await this.move(tab, { kind: 'submit' });
    }
    const submissionIds = this.runs.map(({ submissionId }) => submissionId);
    expect(new Set(submissionIds).size, 'runs of one action').toBe(submissionIds.length);
  }
}

const PHASES = ['before', 'after'];
const MOVE_KINDS = ['submit', 'submit', 'submit', 'doubleSubmit', 'change', 'change', 'reload', 'back', 'back'];

const moveArbitrary = fc.record({
  // Half of the moves are in a few busy tabs, which must not evict the idle ones.
  tabIndex: fc.oneof(fc.constantFrom(0, 10, 11), fc.nat(TAB_SIZES.length - 1)),
  kind: fc.constantFrom(...MOVE_KINDS),
  button: fc.constantFrom('Next', 'Save'),
  failure: fc.oneof(
    { weight: 4, arbitrary: fc.constant(undefined) },
    { weight: 1, arbitrary: fc.constant('lostResponse') },
    { weight: 2, arbitrary: fc.record({ callIndex: fc.nat(3), phase: fc.constantFrom(...PHASES) }) },
  ),
  repeatsLater: fc.boolean(),
});

/** Declares the tests for the store that `createStore` returns. SEED and MOVES in the environment vary the first. */
export function declareStateLaws(createStore, defaultMoveCount) {
  const createModel = async () => new StateModel(new StoreProbe(await createStore()));

  test('30 tabs with states of 1 KB to 1 MB, through failures and deploys', { timeout: 600_000 }, async () => {
    const model = await createModel();
    for (const size of TAB_SIZES) await model.move(await model.openTab(size), { kind: 'submit', button: 'Next' });
    const numRuns = Number(process.env.MOVES ?? defaultMoveCount);
    const moves = await fc.sample(fc.noBias(moveArbitrary), { seed: Number(process.env.SEED ?? 27), numRuns });
    for (const [index, move] of moves.entries()) {
      if (index % 50 === 49) model.deploy();
      await model.move(model.tabs[move.tabIndex], move);
    }
    await model.finish();
    expect(model.probe.injectedFailures.length).toBeGreaterThan(0);
    expect(model.counts.lostResponses).toBeGreaterThan(0);
    expect(model.counts.backRepeats).toBeGreaterThan(0);
  });

  test.each([1000, 50_000])('a failure of each store call, with a state of %i bytes', async (size) => {
    const model = await createModel();
    const tab = await model.openTab(size);
    const { injectedFailures } = model.probe;
    for (const kind of ['submit', 'submitAndDeploy', 'change', 'reload']) {
      // The loop ends when the move has made fewer calls than `callIndex`.
      for (let callIndex = 0, previousCount = -1; injectedFailures.length > previousCount; callIndex++) {
        previousCount = injectedFailures.length;
        for (const phase of PHASES) {
          if (!tab.isReloadable) await model.move(tab, { kind: 'submit' });
          await model.move(tab, { kind, button: 'Next', failure: { callIndex, phase }, repeatsLater: true });
          if (tab.pending && kind === 'submitAndDeploy') model.deploy();
          if (tab.pending) await model.repeat(tab);
        }
      }
    }
    await model.finish();
    expect(injectedFailures).toEqual(
      expect.arrayContaining(['acquire before', 'acquire after', 'save before', 'save after']),
    );
    expect(model.counts.reviews).toBeGreaterThan(model.counts.resubmissions);
    expect(model.counts.resubmissions).toBeGreaterThan(0);
  });

  test('a page that was reached by Back outlasts the history of 35 other visits', async () => {
    const model = await createModel();
    const tab = await model.openTab(50_000);
    for (const kind of ['submit', 'submit', 'back']) await model.move(tab, { kind, button: 'Next' });
    for (let index = 0; index < 35; index++) {
      const other = await model.openTab(50_000);
      for (const button of ['Next', 'Save']) await model.move(other, { kind: 'submit', button });
    }
    await model.move(tab, { kind: 'submit' });
  });

  test('a busy tab stops adding to the session, and evicts nothing of the others', async () => {
    const model = await createModel();
    const [idle, interrupted, busy] = [
      await model.openTab(50_000),
      await model.openTab(50_000),
      await model.openTab(50_000),
    ];
    for (const tab of model.tabs) await model.move(tab, { kind: 'submit', button: 'Next' });
    for (const failure of [undefined, 'lostResponse']) await model.move(interrupted, { kind: 'change', failure });
    for (const kind of ['submit', 'back']) await model.move(idle, { kind, button: 'Next' });
    async function measureAfterRounds(roundCount, kinds) {
      for (let index = 0; index < roundCount; index++) {
        for (const kind of kinds) await model.move(busy, { kind, button: 'Next' });
      }
      return model.probe.getTotalLength();
    }
    // Each Back leaves a version that no page shows.
    for (const [roundCount, ...kinds] of [
      [4, 'submit', 'change', 'change'],
      [62, 'submit', 'submit', 'back'],
    ]) {
      const length = await measureAfterRounds(roundCount, kinds);
      expect((await measureAfterRounds(4, kinds)) - length, 'size').toBeLessThan(2000);
    }
    await model.finish();
  });
}
