import { compile, decodeState, encodeState, SimpleApp } from 'albatross-ts';
import { FormTag } from 'albatross-ts/forms';
import { selectAll } from 'css-select';
import { parse } from 'parse5';
import { adapter } from 'parse5-htmlparser2-tree-adapter';
import { createTempDirectory } from '../support/files.js';

export const SECRET = 'forms-test-secret-of-more-than-32-bytes';

export const draw = (form, flags = 'errors') =>
  compile(`<alx-form name="form" ${flags}>`, { tags: [FormTag] }).render({ form });

export const stored = (value) => decodeState(encodeState(value));

const textOf = (node) => node.data ?? node.children.map(textOf).join('');

/** A page as a browser holds it. */
export class Page {
  constructor(html, send) {
    this.html = html;
    this.send = send;
    this.root = parse(html, { treeAdapter: adapter });
  }

  all(selector) {
    return selectAll(selector, this.root);
  }

  texts(selector) {
    return this.all(selector).map((node) => textOf(node).trim());
  }

  get errors() {
    return this.texts('.error-summary li');
  }

  /** What the controls would send, by name without `form.inputs.`. */
  get values() {
    const values = {};
    for (const node of this.all('input[name], select[name], textarea[name]')) {
      const { type, name, value = '' } = node.attribs;
      if (/submit|file/.test(type) || (/checkbox|radio/.test(type) && !('checked' in node.attribs))) continue;
      const chosen = selectAll('option[selected]', node).map((option) => option.attribs.value);
      const sent = { input: [value], select: chosen, textarea: [textOf(node).replaceAll('\n', '\r\n')] }[node.name];
      const key = name.replace('form.inputs.', '');
      values[key] = key in values ? [values[key], sent].flat() : sent.length === 1 ? sent[0] : sent;
    }
    return values;
  }

  /** Changes some controls and presses a button. `[]` unticks. */
  press(button, changes = {}) {
    const body = Object.values(changes).some((value) => value instanceof Blob) ? new FormData() : new URLSearchParams();
    for (const [key, sent] of Object.entries({ ...this.values, ...changes })) {
      for (const value of [sent].flat()) body.append(key.startsWith('__') ? key : `form.inputs.${key}`, value);
    }
    if (button) body.append(button, 'pressed');
    return this.send({ method: 'POST', body });
  }
}

/** Opens an application, keeping its cookie. */
export function visit(app) {
  let cookie = '';
  const send = async (init) => {
    const response = await app.fetch(new Request('http://localhost/', { ...init, headers: { cookie } }));
    cookie = response.headers.getSetCookie()[0]?.split(';')[0] ?? cookie;
    const html = await response.text();
    if (response.status !== 200)
      throw new Error(`${response.status}: ${html.replace(/<style>.*<\/style>|<[^>]*>/gs, ' ')}`);
    return new Page(html, send);
  };
  return send({});
}

export const TEMPLATE = '<al-form method="post"><alx-form name="form" errors></al-form>';

/** An application of one page. `buttons` maps a name to what it does with the form. */
export function createFormObjectApp(makeForm, buttons, { App = SimpleApp, template = TEMPLATE, ...options } = {}) {
  const buttonsHtml = Object.keys(buttons).map((name) => `<button name="${name}" value="pressed" hidden></button>`);
  const templatePath = createTempDirectory({
    'page.html': template.replace('</al-form>', `${buttonsHtml.join('')}</al-form>`),
  });
  const app = new App({
    templatePath,
    startPage: 'page',
    secret: SECRET,
    tags: [FormTag],
    development: true,
    logger: false,
    ...options,
  });
  app.registerPage('page', {
    pageEnter(ctx) {
      ctx.locals.form = makeForm(ctx);
      ctx.addSessionVars('form');
    },
    async pageProcess(ctx) {
      for (const [name, action] of Object.entries(buttons)) if (ctx.reqEquals(name)) await action(ctx.locals.form, ctx);
    },
    pageDisplay: (ctx) => ctx.runTemplate('page.html'),
  });
  return app;
}

/** Opens a form on a model that is not in the session, with a `save` button. */
export const edit = (makeForm, model, buttons = {}, options = {}) =>
  visit(createFormObjectApp(() => makeForm().load(model), { save: (form) => form.submit(model), ...buttons }, options));
