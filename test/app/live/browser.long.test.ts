import { describe, expect, test, vi } from 'vitest';
import { chromiumPath, clickAtPointer, getAxeViolations, useTabs, waitForLoad } from '../../support/browser.js';
import { gate, served } from '../support.js';
import { liveDesk } from './desk.js';

describe.skipIf(!chromiumPath)('in Chromium', () => {
  const newTab = useTabs();

  /** Each of `line.fates` is for one POST, which is handled; its answer is then held or dropped. */
  async function open(path = '', options = {}, browserOptions = {}) {
    const desk = liveDesk(options);
    const line = { posts: 0, running: 0, most: 0, fates: [] };
    const run = desk.app.run.bind(desk.app);
    desk.app.run = (exchange) => {
      if (exchange.method !== 'POST') return run(exchange);
      line.posts++;
      line.most = Math.max(line.most, ++line.running);
      const fate = line.fates.shift();
      const respond = exchange.respond.bind(exchange);
      exchange.respond = async (...answer) => {
        await fate?.passed;
        line.running--;
        if (fate === 'drop') respond(502, [], '');
        else respond(...answer);
      };
      return run(exchange);
    };
    const hold = () => {
      const held = gate();
      line.fates.push(held);
      return held.open;
    };
    const { url } = await served(desk.app);
    const page = await newTab(browserOptions);
    const complaints = [];
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('console', (message) => /Content Security Policy/.test(message.text()) && complaints.push(message.text()));
    await page.addInitScript(
      `window.updates = 0; document.addEventListener('albatross:updated', () => window.updates++);`,
    );
    await page.goto(url + path);
    const field = (name) => page.locator(`[name="${name}"]`);
    const updated = (count) => expect.poll(() => page.evaluate('window.updates')).toBe(count);
    const posted = (count) => expect.poll(() => line.posts).toBe(count);
    return { ...desk, page, line, hold, field, updated, posted, complaints };
  }

  test('focus, caret, scroll, folds and widgets survive an update, under a strict policy', async () => {
    const { page, field, updated, complaints } = await open();
    await page.click('summary');
    await field('key').fill('secret');
    await page.evaluate(
      `document.querySelector('.box').scrollTop = 30; widget.textContent = 'Mine'; window.box = main.q;`,
    );
    await field('q').fill('hello');
    await updated(1);
    await page.evaluate('main.q.setSelectionRange(2, 2); scrollTo(0, 0)');
    await page.keyboard.type('X');
    await page.evaluate('main.q.setSelectionRange(1, 4); scrollTo(0, 300); window.y = state.getBoundingClientRect().y');
    await updated(2);
    expect(
      await page.evaluate(`[document.activeElement === window.box, box.value, box.selectionStart, box.selectionEnd,
        Math.abs(state.getBoundingClientRect().y - y) < 1,
        document.querySelector('details').open, document.querySelector('.box').scrollTop, widget.textContent, echo.textContent,
        main.key.value]`),
    ).toEqual([true, 'heXllo', 1, 4, true, true, 30, 'Mine', 'heXllo', 'secret']);
    expect([await getAxeViolations(page), complaints]).toEqual([[], []]);
  });

  test('a composition is neither sent nor broken', async () => {
    const { page, field, hold, posted, updated, seen } = await open();
    const release = hold();
    await field('q').fill('a');
    await posted(1);
    const devtools = await page.context().newCDPSession(page);
    await devtools.send('Input.imeSetComposition', { text: 'に', selectionStart: 1, selectionEnd: 1 });
    release();
    await page.waitForTimeout(300);
    await devtools.send('Input.imeSetComposition', { text: 'にほ', selectionStart: 2, selectionEnd: 2 });
    await devtools.send('Input.insertText', { text: '日本' });
    await updated(2);
    expect([await field('q').inputValue(), seen]).toEqual(['a日本', ['q=a', 'q=a日本']]);
  });

  test('what is typed while a request is out stays, and what the server changed is shown', async () => {
    const { page, field, hold, posted, updated, saved } = await open();
    const release = hold();
    await field('building').selectOption('South');
    await posted(1);
    await field('title').fill('typed');
    await field('notes').fill('two\nlines');
    await field('urgent').check();
    await field('nickname').fill('elsewhere');
    release();
    await updated(1);
    expect(await page.evaluate('[main.room.value, main.notes.value, main.urgent.checked]')).toEqual([
      'Yew',
      'two\nlines',
      true,
    ]);
    await page.click('[name=save]');
    await updated(2);
    expect(saved).toMatchObject([{ title: 'TYPED', notes: 'two\nlines', urgent: true, room: 'Yew' }]);
    expect([await field('title').inputValue(), await field('nickname').inputValue(), await page.title()]).toEqual([
      'TYPED',
      'elsewhere',
      'Desk 1',
    ]);
  });

  test('a number on its way to another is left alone', async () => {
    const { page, field } = await open();
    await field('price').focus();
    for (const [count, key] of [...'1.05'].entries()) {
      await page.keyboard.type(key);
      if (key !== '.')
        await expect.poll(() => page.evaluate('window.updates')).toBeGreaterThanOrEqual(Math.max(count, 1));
    }
    await page.waitForSelector('form[aria-busy]', { state: 'detached' });
    expect(await field('price').inputValue()).toBe('1.05');
  });

  test('text follows its row when another row is removed meanwhile', async () => {
    const { page, field, hold, posted, updated } = await open();
    const release = hold();
    await field('remove:0').click();
    await posted(1);
    await field('lines[1].text').fill('b, edited');
    release();
    await updated(1);
    await page.keyboard.type('!');
    expect(await page.locator('[name^=lines]').evaluateAll((all) => all.map(({ value }) => value))).toEqual([
      'b, edited!',
      'c',
    ]);
  });

  test('typing is debounced, requests go one at a time, and a press waits its turn', async () => {
    const { page, field, line, hold, posted, updated, seen } = await open();
    await field('title').fill('t');
    const release = hold();
    await field('q').evaluate((input) => {
      for (const text of ['a', 'ab', 'abc']) Object.assign(input, { value: text }).dispatchEvent(new Event('input'));
    });
    await posted(1);
    await field('q').fill('abcd');
    await page.click('[name=save]');
    expect(
      await page.evaluate(
        '[main.ariaBusy, main.save.hasAttribute("data-pressed"), getComputedStyle(main.save).opacity]',
      ),
    ).toEqual(['true', true, '0.6']);
    release();
    await updated(3);
    expect([seen, line.most, await page.textContent('#echo')]).toEqual([['q=abc', 'q=abcd', 'save'], 1, 'abcd']);
    expect(await page.locator('[aria-busy], [data-pressed]').count()).toBe(0);
  });

  test.each(['before', 'after'])('a double click saves once if its second click comes %s the update', async (order) => {
    const { page, field, hold, updated, saved } = await open();
    await field('title').fill('t');
    await page.evaluate(
      `document.addEventListener('albatross:updated', () => document.querySelector('.flash')?.remove())`,
    );
    await page.hover('[name=save]');
    const release = order === 'before' ? hold() : undefined;
    await clickAtPointer(page, 1);
    if (order === 'after') await updated(1);
    await clickAtPointer(page, 2);
    release?.();
    await page.click('text=Rename');
    await updated(2);
    expect(saved.length).toBe(1);
  });

  test('Reload shows the present state, there are no new history entries, and two forms share one state', async () => {
    const { page, field, updated, seen } = await open();
    const entries = await page.evaluate('history.length');
    await field('title').fill('t');
    await field('nickname').fill('Ida');
    await page.click('text=Rename');
    await updated(1);
    await page.click('[name=save]');
    await updated(2);
    await field('q').fill('oak');
    await updated(3);
    await page.reload();
    expect([await page.textContent('#state'), await field('q').inputValue()]).toEqual(['Ida|T|1', 'oak']);
    expect([await page.evaluate('history.length'), seen]).toEqual([entries, ['rename', 'save', 'q=oak']]);
  });

  test('with no answer the visitor is told, and pressing again does not repeat the action', async () => {
    const { page, field, line, updated, saved } = await open();
    await field('title').fill('t');
    await page.context().setOffline(true);
    await page.click('[name=save]');
    await page.waitForSelector('.albatross-notice:has-text("cannot be reached")');
    expect(await getAxeViolations(page)).toEqual([]);
    await page.context().setOffline(false);
    line.fates.push('drop');
    await page.click('[name=save]');
    await expect.poll(() => saved.length).toBe(1);
    await page.waitForSelector('form[aria-busy]', { state: 'detached' });
    await field('q').dispatchEvent('input');
    await updated(2);
    await page.click('[name=save]');
    await updated(3);
    expect([saved.length, await page.textContent('#state'), await page.textContent('.albatross-notice')]).toEqual([
      1,
      '|T|1',
      '',
    ]);
  });

  test('a press that stays unanswered can be made again', async () => {
    const { page, field, hold, posted, updated, saved } = await open();
    await page.clock.install();
    await field('title').fill('t');
    const release = hold();
    await page.click('[name=save]');
    await posted(1);
    await page.clock.fastForward(10_001);
    await page.waitForSelector('.albatross-notice:has-text("slow")');
    await page.click('[name=save]');
    await updated(1);
    release();
    expect([saved.length, await page.textContent('#state')]).toEqual([1, '|T|1']);
  });

  test('messages are announced, and a refused Save moves the focus to the summary', async () => {
    const { page, field, updated } = await open();
    await page.click('[name=save]');
    await updated(1);
    expect(await page.evaluate('document.activeElement.id')).toBe('summary');
    await field('title').fill('t');
    await page.click('[name=save]');
    await page.waitForSelector('.albatross-announcer[aria-live]:has-text("Saved, 100% of it €.")', {
      state: 'attached',
    });
  });

  test('when the pressed button goes, the focus moves to the new step or to a neighbour', async () => {
    const wizard = await open('wizard');
    await wizard.field('next').click();
    await wizard.page.waitForSelector('[name=three]:focus');
    const list = await open();
    await list.field('remove:2').click();
    await list.page.waitForSelector('[name="remove:1"]:focus');
  });

  test('a visit that has ended is reported once, however many fields are left', async () => {
    const { page, field, line } = await open('wizard');
    await page.context().clearCookies();
    await field('one').focus();
    await page.keyboard.press('Tab');
    await page.click('dialog >> text=Close');
    for (const name of ['one', 'two', 'next']) await field(name).focus();
    await field('next').click();
    await page.waitForSelector('dialog[open]');
    expect([await page.locator('dialog').count(), line.posts]).toEqual([1, 2]);
  });

  test('a redirect leaves the page, with its message, and Back returns to the draft', async () => {
    const { page, field, updated } = await open();
    await field('q').fill('oak');
    await updated(1);
    await page.click('text=Leave');
    await page.waitForSelector('#other');
    expect(await page.textContent('.flash')).toBe('Left.');
    await page.goBack();
    expect(await field('q').inputValue()).toBe('oak');
  });

  test('a download is saved, and the form stays', async () => {
    const { page, field } = await open();
    await field('title').fill('t');
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('text=File')]);
    expect([download.suggestedFilename(), String(await (await download.createReadStream()).toArray())]).toEqual([
      'Büro.txt',
      'content',
    ]);
    expect(await field('title').inputValue()).toBe('t');
  });

  test('an upload shows its progress', async () => {
    const { page, field, hold } = await open('upload');
    const release = hold();
    await field('scan').setInputFiles({
      name: 'a.bin',
      mimeType: 'application/octet-stream',
      buffer: Buffer.alloc(2 ** 20),
    });
    await page.click('text=Send');
    await expect.poll(() => page.evaluate('document.querySelector("progress")?.value')).toBe(1);
    release();
    await page.waitForSelector('.flash:has-text("Got 1048576")');
    expect([await page.locator('progress').count(), await field('scan').inputValue()]).toEqual([0, '']);
  });

  test('a fault and an expired visit are shown over the form, which keeps its text', async () => {
    const { page, field, complaints } = await open('', { sessionAge: 600 }, { viewport: { width: 375, height: 667 } });
    await field('title').fill('long work');
    await field('q').fill('boom');
    await page.waitForSelector('.albatross-notice:has-text("went wrong")');
    await page.click('text=Fail');
    await page.waitForSelector('dialog[open]:has-text("Something went wrong")');
    expect(await getAxeViolations(page)).toEqual([]);
    await page.click('text=Close');
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 601_000 });
    await page.click('[name=save]');
    await page.waitForSelector('dialog[open]:has-text("expired")').finally(() => vi.useRealTimers());
    expect([await page.locator('dialog textarea').allTextContents(), await field('title').inputValue()]).toEqual([
      expect.arrayContaining(['long work']),
      'long work',
    ]);
    expect(complaints).toEqual([]);
    if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/expired.png` });
  });

  test('an update can be refused, and a button can post plainly', async () => {
    const { page, field, seen } = await open();
    await page.evaluate(`document.addEventListener('albatross:before-update', (event) => {
      window.offered = event.detail.page.querySelector('#echo').textContent;
      event.preventDefault();
    })`);
    await field('q').fill('oak');
    await expect.poll(() => page.evaluate('window.offered')).toBe('oak');
    expect(await page.textContent('#echo')).toBe('');
    await waitForLoad(page, () => page.click('text=Plain'));
    expect([seen, await page.evaluate('window.offered')]).toEqual([['q=oak', 'save'], undefined]);
  });

  test('a form that is sent by GET keeps its fields in the address', async () => {
    const { page, field, updated } = await open('find');
    await field('q').fill('a & b');
    await updated(1);
    expect([new URL(page.url()).search, await page.textContent('#echo')]).toEqual(['?q=a+%26+b', 'a & b']);
  });

  test.each([
    ['find', 'mine'],
    ['record', 'of 2'],
  ])('and keeps the state of /%s unless that was made from the query', async (path, note) => {
    const { page, field, updated } = await open(path);
    await field('note').fill('mine');
    await field('note').blur();
    await updated(1);
    await field('q').fill('2');
    await updated(2);
    expect(await field('note').inputValue()).toBe(note);
    await page.reload();
    expect([await field('q').inputValue(), await field('note').inputValue()]).toEqual(['2', note]);
  });

  test('without scripts, the buttons post plainly', async () => {
    const { page, field } = await open('', {}, { javaScriptEnabled: false });
    await field('title').fill('t');
    await page.click('[name=save]');
    await page.waitForSelector('#state:has-text("|T|1")');
  });
});
