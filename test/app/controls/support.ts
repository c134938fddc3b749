import { createApp, SimpleSessionApp } from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import { createSinglePageApp } from '../support.js';

/** Runs the one page of an application class on `createApp`, with `ctx.state` as its locals, so that one test serves both. */
export class TypedApp {
  constructor({ startPage: _startPage, ...options }) {
    const app = createApp(options);
    const registerPage = (_name, { pageEnter, pageProcess, pageDisplay }) =>
      app.page('/', {
        state() {
          const locals = {};
          pageEnter?.({ locals, addSessionVars() {}, defaultSessionVar: (name, value) => (locals[name] = value) });
          return locals;
        },
        template(ctx) {
          let templateName = '';
          pageProcess?.({ locals: ctx.state });
          pageDisplay({ locals: ctx.state, runTemplate: (name) => (templateName = name) });
          return templateName;
        },
      });
    // biome-ignore lint/correctness/noConstructorReturn: the tests serve and inspect the real application
    return Object.assign(app, { registerPage });
  }
}

export const MODES = [
  ['as text', SimpleSessionApp],
  ['with types', TypedApp],
];

export const wrapInForm = (controls) =>
  `<!doctype html><meta charset="utf-8"><al-form method="post">${controls}<al-input type="submit" name="save" value="Save"></al-form>`;

/** A form over session values. `app.merged` holds the locals of the last request that got as far as the page. */
export function createFormApp(
  controls,
  values,
  App = SimpleSessionApp,
  { act, template = wrapInForm(controls), ...options } = {},
) {
  const hooks = {
    pageEnter(ctx) {
      Object.assign(ctx.locals, values);
      ctx.addSessionVars(Object.keys(values));
    },
    pageProcess(ctx) {
      act?.(ctx);
      app.merged = ctx.locals;
    },
  };
  const app = createSinglePageApp(template, hooks, options, App);
  return app;
}

export const ROOMS = [
  { id: 1, name: 'Oak' },
  { id: 2, name: 'Elm' },
];

/** Draws `controls` over `v` and `rooms`, fills them, and saves. Gives the page that was drawn, and what `v` became. */
export async function saved(controls, v, App, filled = {}) {
  const app = createFormApp(controls, { v, rooms: ROOMS }, App);
  const page = await new TestClient(app).open();
  const answer = await page.fill(filled).press('Save');
  if (answer.status !== 200) throw app.logged.at(-1)?.error ?? new Error(answer.text);
  return { page, v: app.merged.v };
}
