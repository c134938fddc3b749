import { readdirSync, readFileSync } from 'node:fs';
import { acceptLanguage, Catalogue, compile, SessionExpired, SimpleApp, UserError } from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import { listFor } from 'albatross-ts/widgets';
import { describe, expect, test } from 'vitest';
import { BUILT_IN_MESSAGES } from '../../src/i18n/select-messages.js';
import { createTempDirectory } from '../support/files.js';
import { ask, createRoutedApp } from './routed/support.js';
import { secret } from './support.js';

const po = (messages, rest = '') =>
  Object.entries(messages)
    .map(([id, text]) => `msgid ${JSON.stringify(id)}\nmsgstr ${JSON.stringify(text)}\n`)
    .join('\n') + rest;

const LOCALE = {
  'de.po': po(
    { Boat: 'Boot <1>', 'Hi %(name)s': 'Hallo %(nom)s', 'No room.': 'Kein Platz.' },
    'msgctxt "verb"\nmsgid "Dock"\nmsgstr "Anlegen"\nmsgid "oar"\nmsgid_plural "oars"\nmsgstr[0] "Riemen"\nmsgstr[1] "die Riemen"',
  ),
  'pt.po': po({ Boat: 'Barco', Dock: 'Cais', Status: 'Estado' }),
  'pt_BR/LC_MESSAGES/shop.po': po({ Dock: 'Doca', Status: 'Status' }),
  'nl.po': po({ 'Not found': 'Niet gevonden' }),
  'messages.pot': po({ Boat: '' }),
};
const OFFERED = ['en', 'de', 'fr', 'es', 'pt', 'pt-BR', 'ja', 'nl', 'fi'];

const createAppWithPages = (templates, options = {}) =>
  createRoutedApp(templates, {
    catalogues: createTempDirectory(LOCALE),
    language: (ctx) => ctx.acceptLanguage(OFFERED),
    ...options,
  });
const speaking = (language, init = {}) => ({ ...init, headers: { 'Accept-Language': language, ...init.headers } });
const read = async (app, language, path = '/', init = {}) => (await ask(app, path, speaking(language, init))).text();

test.each([
  ['de-CH, fr;q=0.8', 'de'],
  ['fr;q=0.5, DE;Q=0.9', 'de'],
  ['pt', 'pt-BR'],
  ['pt-PT, fr;q=0.1', 'pt-BR'],
  ['en;q=0, *', 'fr'],
  ['de;q=0, de-AT', 'en'],
  ['it, de;q=x', 'en'],
  [';;,,q=', 'en'],
  [null, 'en'],
])('Accept-Language: %s', (header, expected) => {
  expect(acceptLanguage(header, ['en', 'fr', 'de', 'pt-BR'])).toBe(expected);
});

test.each([
  ['zh-HK', 'zh-CN zh-TW', 'zh-TW'],
  ['zh-HK,zh;q=0.9', 'en zh zh-TW', 'zh-TW'],
  ['zh-HK,zh-CN;q=0.9', 'en zh-CN zh-TW', 'zh-TW'],
  ['zh-Hant', 'en zh_CN zh_TW', 'zh_TW'],
  ['zh-SG', 'en zh-Hant zh-Hans', 'zh-Hans'],
  ['zh,en;q=0.5', 'en zh-TW', 'zh-TW'],
  ['zh-TW,en;q=0.5', 'zh-CN en', 'en'],
  ['pt-AO', 'pt-BR pt-PT', 'pt-PT'],
  ['pt-AO,pt-PT;q=0.9', 'pt-BR pt-PT', 'pt-PT'],
  ['es-MX', 'en es-ES es-419', 'es-419'],
  ['en-AU,en;q=0.9', 'en-US en-GB', 'en-GB'],
  ['en-PH,en-GB;q=0.9', 'en-US en-GB', 'en-GB'],
  ['en', 'de en-GB en-US', 'en-US'],
  ['sr-Latn-RS', 'en sr sr@latin', 'sr@latin'],
  ['iw', 'en he', 'he'],
  ['no', 'en nb', 'nb'],
  ['nb-NO', 'en nn no', 'no'],
  ['gl,en;q=0.5', 'es en', 'en'],
  ['de;q=0,*', 'de-AT en', 'en'],
  ['de;q=0', 'de_AT en', 'en'],
  ['de;q=0,de-CH', 'en de-AT de-CH', 'de-CH'],
  ['de-AT;q=0,*', 'de en', 'de'],
  ['de-AT;q=0,de', 'en de-AT de-CH', 'de-CH'],
  ['de;q=0.1,*', 'de en', 'en'],
  ['fr-CA,*;q=0', 'en fr-FR', 'fr-FR'],
  ['*;q=0', 'en de', 'en'],
  ['en_US, 12, -, de', 'fr de', 'de'],
  ['default', 'en default', 'default'],
])('Accept-Language %s selects from %s the language %s', (header, offered, expected) => {
  expect(acceptLanguage(header, offered.split(' '))).toBe(expected);
});

test.each([
  ['en-US', 'en_GB', ''],
  ['en', 'en_GB en@quot', ''],
  ['pt-PT', 'pt_BR', ''],
  ['pt_BR.UTF-8', 'pt pt_BR pt_PT', 'pt_BR pt'],
  ['DE-at', 'de de_AT de@formal', 'de_AT de'],
  ['de_DE@euro', 'de de_DE', 'de_DE de'],
  ['de-DE-u-co-phonebk', 'de de-x-formal', 'de'],
  ['sr_RS', 'sr sr@latin', 'sr'],
  ['sr-Latn-RS', 'sr sr_RS sr@latin sr_RS@latin', 'sr_RS@latin sr@latin sr_RS sr'],
  ['ca-ES-valencia', 'ca ca@valencia', 'ca@valencia ca'],
  ['zh-Hant', 'zh_CN zh_TW', 'zh_TW'],
  ['zh-TW', 'zh_Hans zh_Hant zh_TW', 'zh_TW zh_Hant'],
  ['../x', 'de', ''],
])('the language %s looks in the catalogues %s in the order "%s"', async (language, available, expected) => {
  const names = available.split(' ');
  const lookups = [];
  // Each round removes the catalogue that translated the message, which exposes the next.
  for (let isTranslated = true; isTranslated;) {
    const files = names.filter((name) => !lookups.includes(name)).map((name) => [`${name}.po`, po({ Color: name })]);
    const catalogues = createTempDirectory(Object.fromEntries(files));
    const app = createAppWithPages({ 'page.html': `<al-value expr="_('Color')">` }, { catalogues, language });
    app.page('/', { template: 'page.html' });
    const text = await read(app, 'en');
    isTranslated = text !== 'Color';
    if (isTranslated) lookups.push(text);
  }
  expect(lookups.join(' ')).toBe(expected);
});

describe('catalogues', () => {
  test('a POSIX locale name selects the number format of a list', async () => {
    const app = createAppWithPages({ 'page.html': '<alx-list expr="list"/>' }, { locale: 'de_DE.UTF-8' });
    const options = { caption: 'Prices', source: () => [{ price: 1234.5 }], columns: ['price'] };
    app.page('/', { template: 'page.html', data: async (ctx) => ({ list: await listFor(ctx, options) }) });
    expect(await read(app, 'en')).toContain('1.234,5');
  });

  test('a file and a directory of one language are both used', async () => {
    const catalogues = createTempDirectory({
      'de.po': po({ a: 'A' }),
      'de/LC_MESSAGES/shop.po': po({ a: 'x', b: 'B' }),
    });
    const app = createAppWithPages({ 'page.html': `<al-value expr="_('a') + _('b')">` }, { catalogues });
    app.page('/', { template: 'page.html' });
    expect(await read(app, 'de')).toBe('AB');
  });

  const WORDS = `[_('Boat'), _('Dock'), pgettext('verb', 'Dock'), ngettext('oar', 'oars', 2), _('Status')]`;

  test.each([
    ['page.html', `<al-value expr="pause"><al-value expr="'|'.join(${WORDS})">`],
    ['page.tmpl', `$pause#cache\n\${'|'.join(${WORDS.replace('pget', '$pget')})}#slurp\n#end cache`],
  ])('%s is in the language of each request, also when they overlap', async (template, source) => {
    const app = createAppWithPages({ [template]: source });
    app.page('/', { template, data: () => ({ pause: new Promise((resolve) => setTimeout(resolve, 5, '')) }) });
    const pages = await Promise.all(['de', 'pt-BR', 'pt', 'fi', 'de'].map((language) => read(app, language)));
    expect(pages.map((page) => page.trim())).toEqual([
      'Boot &lt;1&gt;|Dock|Anlegen|die Riemen|Status',
      'Barco|Doca|Dock|oars|Status',
      'Barco|Cais|Dock|oars|Estado',
      'Boat|Dock|Dock|oars|Status',
      'Boot &lt;1&gt;|Dock|Anlegen|die Riemen|Status',
    ]);
    expect((await ask(app, '/')).headers.get('vary')).toBe('Accept-Language');
  });

  test('page code translates, and a translation with the wrong placeholder gives way', async () => {
    const app = createAppWithPages({ 'page.html': '<al-value expr="words">' });
    const words = (ctx) => [
      ctx.pgettext('verb', 'Dock'),
      ctx.ngettext('oar', 'oars', 1),
      ctx._('Hi %(name)s', { name: 'Ida' }),
      ctx._('5%'),
    ];
    app.page('/', { template: 'page.html', data: (ctx) => ({ words: words(ctx).join('|') }) });
    expect(await read(app, 'de')).toBe('Anlegen|Riemen|Hi Ida|5%');
  });

  test('an action can change the language', async () => {
    const app = createAppWithPages(
      {
        'page.html': `<al-form><al-input type="submit" name="go" value="Go"></al-form><p><al-value expr="_('Boat')"></p>`,
      },
      { language: (ctx) => ctx.session.language },
    );
    app.page('/', {
      template: 'page.html',
      actions: { go: (ctx) => void Object.assign(ctx.session, { language: 'pt' }) },
    });
    const page = await new TestClient(app).open('/');
    expect([page, await page.press('Go')].map((each) => each.find('p')[0].text)).toEqual(['Boat', 'Barco']);
  });

  test('the older applications take them too, as objects', async () => {
    const app = new SimpleApp({
      templatePath: createTempDirectory({ 'start.html': `<al-value expr="_('Boat')">` }),
      startPage: 'start',
      secret,
      language: 'pt_PT',
      catalogues: { pt: new Catalogue(LOCALE['pt.po']) },
    });
    app.registerPage('start', { pageDisplay: (ctx) => ctx.runTemplate('start.html') });
    expect(await read(app, 'en')).toBe('Barco');
  });

  test('a template on its own takes one catalogue, or none', () => {
    const source = `<al-value expr="_('Boat')">`;
    expect(compile(source, { translations: new Catalogue(LOCALE['pt.po']) }).render({})).toBe('Barco');
    expect(compile(source).render({})).toBe('Boat');
    expect(compile(source).render({ _: (text) => `[${text}]` })).toBe('[Boat]');
  });

  test('a missing folder or a broken file is named at start', () => {
    expect(() => createAppWithPages({}, { catalogues: 'no-such-folder' })).toThrow(
      /no-such-folder, which does not exist/,
    );
    expect(() => createAppWithPages({}, { catalogues: createTempDirectory({ 'de.po': 'nonsense' }) })).toThrow(
      /de\.po is not a \.po/,
    );
  });
});

describe('error pages', () => {
  const partsOf = (html) => [/lang="(.*?)"/, /<h1>(.*)<\/h1>/, /<p>(.*)<\/p>/].map((part) => part.exec(html)?.[1]);

  test.each([
    ['en', 'en', 'Not found', 'There is no page at this address.'],
    ['de-AT', 'de', 'Nicht gefunden', 'Unter dieser Adresse gibt es keine Seite.'],
    ['fr', 'fr', 'Page introuvable', 'Il n’y a pas de page à cette adresse.'],
    ['es', 'es', 'Página no encontrada', 'No hay ninguna página en esta dirección.'],
    ['pt-BR', 'pt', 'Página não encontrada', 'Não há nenhuma página neste endereço.'],
    ['ja', 'ja', 'ページが見つかりません', 'このアドレスにページはありません。'],
    ['nl', 'nl', 'Niet gevonden', 'There is no page at this address.'],
    ['fi', 'en', 'Not found', 'There is no page at this address.'],
  ])('in %s', async (language, ...expected) => {
    expect(partsOf(await read(createAppWithPages({}), language))).toEqual(expected);
  });

  function failingWith(message, templates = {}, options = {}) {
    const app = createAppWithPages({ 'page.html': '', ...templates }, options);
    app.page('/', {
      template: 'page.html',
      data() {
        throw new UserError('bad-request', message());
      },
    });
    return app;
  }

  test('parameters are filled in and escaped', async () => {
    const app = createAppWithPages({ 'page.html': '' });
    const query = {
      '~standard': { version: 1, validate: () => ({ issues: [{ path: ['a“ <b>'], message: '{name}. X.' }] }) },
    };
    app.page('/', { template: 'page.html', query });
    expect(partsOf(await read(app, 'de'))[2]).toBe('„a“ &lt;b&gt;“ in dieser Adresse ist ungültig: {name}. X.');
    expect(partsOf(await read(app, 'ja', '/', { method: 'PUT' }))[2]).toBe(
      'このアドレスは PUT リクエストを受け付けません。',
    );
    expect(app.logged[1].message).toContain('This address does not take PUT requests.');
  });

  test.each(['de', 'nl'])(
    'a %s catalogue translates a built-in message by its text or its pattern',
    async (language) => {
      const catalogue = new Catalogue(
        po({
          'This address does not take {method} requests.': 'Pattern: {method}',
          'This address does not take PUT requests.': 'Text',
          Text: 'Translated twice',
        }),
      );
      const app = failingWith(() => '', {}, { catalogues: { [language]: catalogue } });
      expect(partsOf(await read(app, language, '/', { method: 'PUT' }))[2]).toBe('Text');
      expect(partsOf(await read(app, language, '/', { method: 'DELETE' }))[2]).toBe('Pattern: DELETE');
    },
  );

  test('the default message of SessionExpired is translated, and a reassigned one is kept', async () => {
    const app = createAppWithPages({ 'page.html': '' });
    app.page('/', { template: 'page.html', data: () => Promise.reject(new SessionExpired()) });
    const reassigned = Object.assign(new SessionExpired(), { message: 'No room.' });
    app.page('/own', { template: 'page.html', data: () => Promise.reject(reassigned) });
    expect(partsOf(await read(app, 'de'))[2]).toBe('Ihre Sitzung ist abgelaufen.');
    expect(partsOf(await read(app, 'de', '/own'))[2]).toBe('Kein Platz.');
  });

  test('the section with unsaved input uses the catalogue, and escapes it', async () => {
    const app = createAppWithPages(
      { 'page.html': '<al-form><al-input name="note"><al-input type="submit" name="go" value="Go"></al-form>' },
      { language: 'de', catalogues: { de: new Catalogue(po({ 'What you typed': 'Entwurf <b>' })) } },
    );
    app.page('/', {
      template: 'page.html',
      state: () => ({ note: '' }),
      actions: { go: () => Promise.reject(new UserError('bad-request', 'No room.')) },
    });
    const page = await new TestClient(app).open('/');
    const errorPage = await page.fill({ note: 'draft' }).press('Go');
    expect(errorPage.find('.albatross-unsent h2')[0].text).toBe('Entwurf <b>');
    expect(errorPage.find('.albatross-unsent p')[0].text).toMatch(/^Kopieren Sie/);
  });

  test("the application's catalogue serves its own errors and templates, and the log stays English", async () => {
    const app = failingWith(() => 'No room.', { 'request_error.html': '<al-value expr="message">' });
    expect([await read(app, 'de'), await read(app, 'fr')]).toEqual(['Kein Platz.', 'No room.']);
    expect(app.logged[0].message).toContain('No room.');
  });

  test('a language function that fails leaves English', async () => {
    const app = createAppWithPages({}, { language: (ctx) => ctx.session.user.language });
    expect(partsOf(await read(app, 'de'))[0]).toBe('en');
  });

  test('no error for end users is constructed from a string literal, which could not be translated', () => {
    const literalMessage = /(?:(?:UserError|SecurityError|BadQuery)\(\s*'[\w-]+',|SessionExpired\()\s*['"`]/;
    const files = readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.ts'));
    expect(files.length).toBeGreaterThan(100);
    expect(files.filter((file) => literalMessage.test(readFileSync(`src/${file}`, 'utf8')))).toEqual([]);
  });
});

describe('built-in catalogues', () => {
  const listPlaceholders = (messages) =>
    Object.entries(messages).flatMap(([section, entries]) =>
      Object.entries(entries).map(([name, text]) => [
        `${section}.${name}`,
        [...new Set(text.match(/\{.*?\}/g))].sort(),
      ]),
    );
  const codes = readdirSync('src/i18n/messages').map((file) => file.replace('.ts', ''));

  test.each(codes.filter((code) => code !== 'en'))('%s has every key, with the same placeholders', async (code) => {
    expect(BUILT_IN_MESSAGES.has(code)).toBe(true);
    const [messages] = Object.values(await import(`../../src/i18n/messages/${code}.ts`));
    const english = BUILT_IN_MESSAGES.get('en')();
    expect(Object.fromEntries(listPlaceholders(messages))).toEqual(Object.fromEntries(listPlaceholders(english)));
    expect(Object.keys(english.error).filter((name) => messages.error[name] === english.error[name])).toEqual([]);
  });
});
