import { createRoutedApp } from '../routed/support.js';

const ROOMS = { North: ['Oak', 'Elm'], South: ['Ash', 'Yew'] };

const page = (body) => `<!doctype html><html lang="en"><title>Desk <al-value expr="saves"></title>
<meta name="viewport" content="width=device-width">
<main><h1>Desk</h1><al-for vars="flash" expr="flashes"><div class="flash"><al-value expr="flash.message"></div></al-for>
${body}</main>`;

const TEMPLATES = {
  'desk.html':
    page(`<al-style nonceexpr="nonce">.tall { height: 1500px } .box { height: 40px; overflow: auto }</al-style>
    <al-if expr="refused"><div role="alert" tabindex="-1" id="summary">Give a title.</div></al-if>
    <div><al-form live id="main">
      <al-if expr="query_count % 2"><div>An odd redraw</div></al-if>
      <div><label>Search <al-input name="q" live="input" live-delay="60"></label> <span id="echo"><al-value expr="q"></span></div>
      <div><label>Title <al-input name="title"></label> <label>Notes <al-textarea name="notes"/></label></div>
      <label>Price <al-input type="number" step="any" name="price" live="input" live-delay="0"></label>
      <label>Key <al-input type="password" name="key"></label> <label>Urgent <al-input type="checkbox" name="urgent"></label>
      <label>Building <al-select name="building" optionexpr="['North', 'South']" live="change"/></label>
      <label>Room <al-select name="room" optionexpr="rooms"/></label>
      <al-for iter="i" expr="lines"><div><label>Line <al-input nameexpr="'lines[%d].text' % i.index()"></label>
        <al-input type="submit" nameexpr="'remove:%d' % i.index()" value="Remove"></div></al-for>
      <details><summary>More</summary>Hidden</details>
      <div class="box" tabindex="0"><div class="tall">Scrolls</div></div>
      <div id="widget" live-ignore>From the server</div>
      <button name="save">Save</button> <button name="leave">Leave</button> <button name="file">File</button>
      <button name="fail">Fail</button> <span live="off"><button name="save:plain">Plain</button></span>
    </al-form></div>
    <al-form live><label>Nickname <al-input name="nickname"></label><button name="rename">Rename</button></al-form>
    <p id="state"><al-value expr="nickname">|<al-value expr="title">|<al-value expr="saves"></p><div class="tall"></div>`),
  'upload.html': page(
    `<al-form live><label>Scan <al-input type="file" name="scan"></label><button name="send">Send</button></al-form>`,
  ),
  'find.html':
    page(`<al-form live method="get"><label>Find <al-input name="q" live="input" live-delay="0"></label></al-form>
    <p id="echo"><al-value expr="q"></p><al-form live><label>Note <al-input name="note" live="change"></label></al-form>`),
  'wizard.html':
    page(`<al-form live><al-if expr="step == 1"><al-input name="one" live="blur"><al-input name="two" live="blur">
    <button name="next">Next</button><al-else><al-input name="three"><button name="done">Done</button></al-if></al-form>`),
  'other.html': page('<p id="other">Elsewhere</p>'),
};

/** A live page under a strict policy. `seen` lists the changes and actions that have run. */
export function liveDesk(options = {}) {
  const headers = (nonce) => ({ 'Content-Security-Policy': `default-src 'self'; style-src 'nonce-${nonce}'` });
  const app = createRoutedApp(TEMPLATES, { headers, globals: { saves: 0 }, ...options });
  const seen = [];
  const saved = [];
  const lines = ['a', 'b', 'c'].map((text) => ({ text }));
  const blank = { q: '', title: '', notes: '', nickname: '', key: '', price: null, urgent: false, refused: false };
  app.page('/', {
    template: 'desk.html',
    state: () => ({
      ...blank,
      building: 'North',
      room: 'Oak',
      lines: structuredClone(lines),
      saves: 0,
      query_count: 0,
    }),
    data: ({ state }) => ({ rooms: ROOMS[state.building] }),
    changed({ state }, path) {
      seen.push(`${path}=${state[path]}`);
      state.query_count++;
      if (path === 'building') state.room = ROOMS[state.building][1];
      if (state.q === 'boom') throw new Error('no');
    },
    actions: {
      save(ctx) {
        seen.push('save');
        ctx.state.refused = ctx.state.title === '';
        if (ctx.state.refused) return;
        ctx.state.title = ctx.state.title.toUpperCase();
        ctx.state.saves++;
        saved.push(structuredClone(ctx.state));
        ctx.flash('Saved, 100% of it €.');
      },
      rename: () => seen.push('rename'),
      remove: ({ state }, index) => state.lines.splice(Number(index), 1),
      leave(ctx) {
        ctx.flash('Left.');
        ctx.redirect(ctx.url('/other'));
      },
      file: (ctx) => ctx.sendDownload('content', { filename: 'Büro.txt' }),
      fail: () => Promise.reject(new Error('no')),
    },
  });
  app.page('/upload', {
    template: 'upload.html',
    state: () => ({ scan: [] }),
    actions: {
      send(ctx) {
        ctx.flash(`Got ${ctx.state.scan[0].size}`);
        ctx.state.scan = [];
      },
    },
  });
  const data = (ctx) => ({ q: ctx.query.q ?? '' });
  app.page('/find', { template: 'find.html', state: () => ({ note: '' }), data });
  app.page('/record', { template: 'find.html', state: (ctx) => ({ note: `of ${ctx.query.q}` }), data });
  app.page('/wizard', {
    template: 'wizard.html',
    state: () => ({ step: 1, one: '', two: '', three: '' }),
    actions: { next: ({ state }) => state.step++ },
  });
  app.page('/other', { template: 'other.html' });
  return { app, seen, saved };
}
