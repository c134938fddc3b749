// Whole projects, with their expected diagnostics.
import { ALBATROSS, CHEETAH, SHARED } from './cases.js';
import { MODEL } from './model.js';

const filesOf = (groups, ending) =>
  Object.entries(groups).flatMap(([group, cases]) =>
    cases.map((each, index) => [`${group.replaceAll(' ', '-')}-${index}.${ending}`, each]),
  );
const cases = [...filesOf(ALBATROSS, 'html'), ...filesOf(CHEETAH, 'tmpl')];
const inTemplates = (files) => Object.fromEntries(files.map(([name, text]) => [`templates/${name}`, text]));

export const EXPRESSIONS = {
  ...inTemplates([...cases, ...Object.entries(SHARED)]),
  'model.ts': MODEL,
  'app.ts': `import { type AppContext, EnclosingTag, SimpleApp } from 'albatross-ts';
import { data } from './model.js';
class Card extends EnclosingTag { static override name = 'alx-card'; }
new SimpleApp({ templatePath: 'templates', startPage: 'start', secret: '', tags: [Card], globals: { maxSeats: 9 } });
${cases.map(([name]) => `void ((ctx: AppContext<{}>) => ctx.runTemplate('${name}', data));`).join('\n')}`,
};

const form = (content, attributes = '') => `<al-form${attributes}>${content}</al-form>`;

export const PAGES = {
  'app.ts': [
    `\ufeff// Naïve offsets go wrong after 😀.
import { createApp } from 'albatross-ts'; import { Form } from 'albatross-ts/forms';
interface User { name: string }
interface Line { amount: number | null; what: string }
interface Claim { id: number; title: string; urgent: boolean; day: Date; lines: Line[]; tags: string[]; ownerId: number; note?: string }
declare const claim: Claim;
declare const users: (User & { id: number })[];
export const app = createApp<{ user?: User }>({ templatePath: 'templates', secret: '', globals: { money: (n: number) => String(n) } });
for (const template of ['inputs.html', 'good.html', 'buttons.html'] as const) {
  app.page('/claims/:id', {
    template,
    guard: (ctx) => ({ user: ctx.session.user ?? ctx.redirect(ctx.url('§/sing-in')) }),
    state: async () => ({ claim, step: 1 }),
    data: async () => ({ users }),
    actions: { save() {}, remove() {} },
  });
}
app.page('/sign-in', { template: 'bare.html', actions: { enter() {} } });
app.page('/lost', { template: '§bear.html' });
const STEPS = ['step-1.html', 'step-2.html'];
app.page('/steps', { state: () => ({ step: 0, chosen: null as User | null }), template: (ctx) => STEPS[ctx.state.step] ?? '' });
app.page('/mail', { template: 'page.tmpl', data: () => ({ claim }), actions: { send() {} } });
app.page('/rooms/:id', { template: 'links.html' });
app.page('/guest', { template: 'form.html', state: () => ({ form: new Form<{ email: string; home: { town: string } }>('', []) }) });
app.route('GET', '/files/*path', () => new Response());`,
    'no page or route has the pattern "/sing-in"; did you mean "/sign-in"?',
    'there is no template "bear.html"; did you mean "bare.html"?',
  ],
  'templates/good.html': `<al-include name="layout.html">
<al-value expr="user.name, params.id.upper(), query.q or '', query.get('r'), nonce, money(claim.id), [f.message for f in flashes]">
<al-if expr="session.user"><al-value expr="session.user.name"></al-if>
<al-a expr="url('/claims/:id#top', id=claim.id, page=2) + url('/claims/7') + url('/files/*path', {'path': 'a'}) + url('/logo.svg')">x</al-a>
${form(`<al-input name="claim.title"><al-input name="claim.note"><al-input name="claim.id" type="hidden"><al-input name="step" readonly>
<al-input type="checkbox" name="claim.urgent"><al-input type="date" name="claim.day"><al-textarea name="claim.title"/>
<al-input type="checkbox" name="claim.tags" value="a"><al-select name="claim.tags" multiple optionexpr="['a']"/>
<al-select name="claim.owner_id" optionexpr="[(u.id, u.name) for u in users]"/>
<al-for iter="i" expr="claim.lines" pagesize="5">
  <al-input type="number" nameexpr="'claim.lines[%d].amount' % i.index()">
  <al-button nameexpr="f'remove:{i.index()}'">x</al-button><button name="remove:<al-value expr="i.index()">">x</button>
</al-for>
<al-input type="submit" nextpage="i"><button>Go</button><button type="button" name="other">x</button>
<!-- <button name="old"> --><al-input type="submit" name="save"><button formaction="/sign-in" name="enter">x</button>`)}
${form('<al-input name="q"><button name="search">x</button>', ' method="get"')}
${form('<al-input name="login"><button name="enter">x</button>', ` actionexpr="url('/sign-in')"`)}`,
  'templates/inputs.html': [
    form(`<al-input name="claim.§titel">
<al-input name="§clam.title">
<al-input name="§users[0].name">
<al-input nameexpr="'claim.lines[%d].§amuont' % step" type="number">
<al-input name="§claim.id">
<al-input name="§claim.title" type="number">
<al-input name="§claim.title" type="checkbox">
<al-select name="§claim.ownerId" optionexpr="[u.name for u in users]"/>
<al-select name="§claim.title" multiple/>`),
    'this input leads nowhere: Claim has no attribute "titel"; did you mean "title"?',
    `the page's state has no "clam"; did you mean "claim"?`,
    'inputs write only to that',
    'Line has no attribute "amuont"',
    'an input of type "text" gives text, which "claim.id" cannot hold: it is number',
    'gives a number, which "claim.title" cannot hold: it is str',
    'gives a bool',
    'a select gives str, which "claim.ownerId" cannot hold',
    'gives a list',
  ],
  'templates/buttons.html': [
    `${form(`<button name="§svae">x</button>\n<al-button nameexpr="'§remvoe:%d' % step">x</al-button>\n<input type=submit name=§cancel>`)}
${form('<button name="§save">x</button>', ' action="/sign-in"')}`,
    'this page has no action for the button "svae"; did you mean "save"?',
    'did you mean "remove"?',
    'no action for the button "cancel"',
    'the page that this form posts to has no action',
  ],
  'templates/links.html': [
    `<al-a expr="url(§'/claim/:id', id=1)">x</al-a>\n<al-a expr="url(§'/claims/:id', ID=1)">x</al-a>
<al-value expr="params.§ID, session.user.§name, query.q.§strip()">`,
    'no page or route has the pattern "/claim/:id"; did you mean "/claims/:id"?',
    'needs a value for "id"',
    'has no attribute "ID"',
    '"session.user" may be None',
    '"query.q" may be None',
  ],
  'templates/layout.html': [
    '<al-if expr="params"><al-value expr="claim.title"></al-if>\n<al-value expr="§user.name">',
    'there is no name "user" here (in bare.html, run from app.ts:18)',
  ],
  'templates/bare.html': [
    `<al-include name="layout.html">${form('<al-input name="§draft.login">')}`,
    'state has no "draft"',
  ],
  'templates/form.html': [
    form(`<alx-field form="form" name="home.town"><alx-field form="form" name="Email"><alx-form name="§from">
<alx-field form="form" name="§emial"><alx-field form="form" name="home.§twon"><al-value expr="_('Save').§uper()">`),
    'there is no name "from" here; did you mean "form"?',
    'the form has no field "emial"; did you mean "email"?',
    'has no attribute "twon"',
    'str has no attribute',
  ],
  'templates/step-1.html': ['<al-value expr="§stpe">', 'did you mean "step"?'],
  'templates/step-2.html': '<al-value expr="chosen.name">',
  'templates/page.tmpl': [
    '<form method="post"><button name="§sned">$claim.§titel</button>$__ctx__.formFields()</form>',
    'did you mean "send"?',
    'Claim has no',
  ],
  'templates/unsited.html': '<al-value expr="filter.text, id.x, whatever.at.all, format(1, 2, 3)">',
};

export const CLASSES = {
  'rooms.ts': 'export interface Room { name: string; seats: number }\nconst broken: number = ;',
  'app.ts': [
    `import { type AppContext, Resources, SimpleApp } from 'albatross-ts';
import type { Room } from './rooms.js';
import { lost } from './nowhere.js';
interface Locals { draft: Room; picked?: Room }
declare const room: Room;
const app = new SimpleApp<Locals>({ templatePath: 'templates', startPage: '§lsit', secret: '' });
app.registerPage('list', {
  async pageProcess(ctx) {
    if (ctx.reqEquals('save')) await ctx.setPage('§eidt');
    ctx.request.fieldValue('drafts');
    (ctx.locals as any).sneaked = 1;
  },
  pageDisplay(ctx) {
    ctx.runTemplate('head.html', { lost });
    ctx.runTemplate('list.html', { rooms: [room] });
  },
});
app.registerPage('edit', { pageDisplay: (ctx) => ctx.streamTemplate('§edti.html') });
export const untyped = (ctx: AppContext) => ctx.runTemplate('open.html', { room });
export const mail = new Resources({ path: 'templates' }).loadTemplate('mail.tmpl').render({ room });`,
    'no page is registered as "lsit"; did you mean "list"?',
    'no page is registered as "eidt"',
    'there is no template "edti.html"',
  ],
  'vitest.config.ts': 'export default { test: { globals: true } };',
  'app.test.ts': `import type { AppContext } from 'albatross-ts';\nvoid ((ctx: AppContext) => ctx.runTemplate('only-in-tests.html'));`,
  'templates/head.html': '<al-exec expr="heading = lost.anything">',
  'templates/list.html': [
    `<al-value expr="heading, lost.x, sneaked, search, picked.name, rooms[0].§saets">
${form(`<al-input name="draft.name"><al-input name="drafts"><al-input name="search"><button name="refresh">x</button>
<al-input name="draft.§nmae"><al-input name="§draft.seats" type="number"><button name="§svae">x</button>`)}`,
    'Room has no attribute "saets"',
    'this input leads nowhere',
    'gives text, which "draft.seats" cannot hold',
    'no code asks for the button "svae"; did you mean "save"?',
  ],
  'templates/open.html': ['<al-value expr="whatever, room.§nmae">', 'Room has no attribute'],
  'templates/mail.tmpl': ['$room.§nmae', 'Room has no attribute'],
  'templates/declared.html': [
    `<al-comment>@data { rooms: import('../rooms.js').Room[] }</al-comment>\n<al-value expr="rooms[0].§nmae, §other">`,
    'Room has no attribute',
    'no name "other"',
  ],
  'templates/declared.tmpl': [
    `## @data {\n##   room: import('../rooms.js').Room;\n## }\n## Words.\n$room.§nmae`,
    'Room has no attribute',
  ],
  'templates/misdeclared.html': [
    '<al-comment>@data { room: §Rome }</al-comment><al-value expr="other">',
    "@data: Cannot find name 'Rome'",
  ],
  'templates/half-typed.html': [
    `<al-comment>@data { n: number }</al-comment><al-for vars="r" expr="n.§"><al-value expr="r, n.§nope"></al-for>`,
    'expected a name',
    'number has no attribute "nope"',
  ],
  'templates/unclosed.html': ['§<al-if expr="x">', 'is never closed'],
};
