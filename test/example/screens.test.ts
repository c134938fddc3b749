import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CalendarDate } from 'albatross-ts/calendar';
import { readTable } from 'albatross-ts/tables';
import { TestClient } from 'albatross-ts/testing';
import * as fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { book, enterDetails, enterTime, freeDay, heading, prepare, rowsOf, search, signIn, texts } from './desk.js';

const folder = mkdtempSync(join(tmpdir(), 'albatross-booking-'));
Object.assign(process.env, { BOOKING_DATA: folder, BOOKING_SESSIONS: 'memory' });
const { app, auth } = await import('../../examples/booking/app.ts');
await (await import('../../examples/booking/model/demo-data.ts')).addDemoData(auth);
afterAll(async () => {
  await app.close();
  rmSync(folder, { recursive: true });
});

const [reception, sales, engineering] = await Promise.all(
  ['reception', 'sales', 'engineering'].map((login) => signIn(new TestClient(app), login)),
);
const messages = (page) => texts(page, '.error-summary li');
const fileOf = (name, content = name) => new File([content], name);
const pathOf = ({ url }) => url.pathname + url.search;

describe('signing in', () => {
  test('needs the password, renews the session id, and leads on to a mailed link', async () => {
    const booked = await book(sales, { day: freeDay(), title: 'Tea <b>&</b> cake' });
    const mail = new URL(booked.find('[href^=mailto]')[0].attributes.href).searchParams;
    expect([...mail.values()]).toEqual(['Tea <b>&</b> cake', booked.url.href]);

    const client = new TestClient(app);
    let page = await client.open(mail.get('body'));
    const before = page.headers.get('set-cookie').split(';')[0];
    for (const [Email, Password] of [
      ['reception@example.com', 'wrong horse'],
      ['nobody@example.com', 'albatross'],
    ]) {
      page = await page.fill({ Email, Password }).press('Sign in');
      expect(texts(page, '[role=alert]')).toEqual(['The email address or password is incorrect.']);
      expect([page.values('Email'), page.values('Password')]).toEqual([[Email], ['']]);
    }
    page = await page.fill({ Email: ' Reception@example.com ', Password: 'albatross' }).doublePress('Sign in');
    expect(heading(await page.reload())).toBe('Tea <b>&</b> cake');
    expect(heading(await new TestClient(app, { headers: { cookie: before } }).open('/'))).toBe('Sign in');
  });

  test('guards every page', async () => {
    for (const path of ['/', '/?export=csv', '/book', '/bookings/1', '/attachments/1', '/month', '/report', '/rooms']) {
      expect((await new TestClient(app).open(path)).url.searchParams.get('next')).toBe(path);
    }
  });

  test('is ended in every tab by signing out, and typed text is given back', async () => {
    const client = await signIn(new TestClient(app));
    const tab = await enterTime(await client.open('/book'), { day: freeDay(), room: 'Tern' });
    expect(heading(await (await (await client.open('/month')).follow('Sign out')).press('Sign out'))).toBe('Sign in');
    const asked = await enterDetails(tab, { title: 'Half done' });
    expect(heading(asked)).toBe('Sign in');
    const resumed = await asked.fill({ Email: 'reception@example.com', Password: 'albatross' }).press('Sign in');
    expect([heading(resumed), resumed.values('Meeting')]).toEqual(['What is it for?', ['Half done']]);
  });

  test('in one tab lets another go on to its own address', async () => {
    const client = new TestClient(app);
    const waiting = await client.open('/report?month=2030-03');
    await signIn(client);
    expect(heading(await waiting.reload())).toBe('Room use in March 2030');
  });
});

test('the list has its filter, order and page in the address, and exports what matches', async () => {
  const first = await sales.open('/');
  expect(rowsOf(first)).toHaveLength(10);
  const second = await first.follow('Next');
  expect(pathOf(second)).toBe('/?page=2');
  expect(rowsOf(second)).not.toEqual(rowsOf(first));

  const studio = await (await second.fill({ Room: 'Studio' }).press('Filter')).follow('People');
  expect(texts(studio, '[role=status]')[0]).toMatch(/^1–/);
  expect(new Set(rowsOf(studio).map((row) => row[2]))).toEqual(new Set(['Studio West Annex']));
  expect(rowsOf(studio)[0][4]).toBe('9');
  expect(rowsOf(await engineering.open(pathOf(studio)))).toEqual(rowsOf(studio));

  const { header, rows } = await readTable((await studio.follow('Export as CSV')).bytes);
  expect(header).toEqual([['When', 'Starts', 'Ends', 'Meeting', 'Room', 'Booked by', 'People']]);
  expect(texts(studio, '[role=status]')[0]).toMatch(new RegExp(` of ${rows.length}$`));
  expect(await search(sales, '%')).toEqual([]);
});

test('search and sorting ignore letter case and accents', async () => {
  const titles = ['apple Fold', 'Straße Fold', 'Tor Fold', 'Übung Fold', 'Uhr Fold', 'zebra Fold', 'Zoo Fold'];
  for (const [index, title] of titles.toReversed().entries()) await book(sales, { day: freeDay(21 + index), title });
  for (const text of ['Übung', 'übung', 'ÜBUNG', 'ubung', 'U\u0308bung']) {
    expect((await search(sales, text)).map(([, title]) => title)).toEqual(['Übung Fold']);
  }
  expect((await search(sales, 'STRASSE')).map(([, title]) => title)).toEqual(['Straße Fold']);
  expect(texts(await (await sales.open('/?q=fold')).follow('Meeting'), 'tbody a')).toEqual(titles);
});

test('a booking links back to its list, also after a change, and Cancel asks before it returns there', async () => {
  await book(sales, { day: freeDay(20), title: 'Boomerang' });
  const list = await (await sales.open('/?q=boomerang')).follow('People');
  const getBackUrl = (page) => page.find('.alx-breadcrumbs a')[0].attributes.href;
  let page = await list.follow('Boomerang');
  expect(getBackUrl(page)).toBe(pathOf(list));
  expect(getBackUrl(await sales.open(`${page.url.pathname}?next=https://example.org/`))).toBe('/');
  page = await page.follow('Change');
  for (const button of ['Continue', 'Continue', 'Confirm booking']) page = await page.press(button);
  expect(getBackUrl(page)).toBe(pathOf(list));

  const question = await page.press('Cancel booking');
  expect(question.text).toContain('Cancel “Boomerang”?');
  expect(await search(sales, 'Boomerang')).toHaveLength(1);
  expect(pathOf(await question.press('Yes, continue'))).toBe(pathOf(list));
  expect(await search(sales, 'Boomerang')).toEqual([]);
});

describe('the steps', () => {
  test('name each fault, and keep what was typed and uploaded', async () => {
    let page = await enterTime(await sales.open('/book'), { day: '2001-02-03', starts: '06:00', people: 'few' });
    expect(messages(page)).toEqual([
      'Date: Choose today or a later day.',
      expect.stringMatching(/^People: Enter a whole number/),
      expect.stringMatching(/^Starts: .*0?7:00/),
    ]);
    expect(page.values('People')).toEqual(['few']);
    page = await enterTime(page, { day: '' });
    expect(messages(page)).toEqual(['Date: Choose today or a later day.']);
    page = await enterTime(page, { day: freeDay(1), starts: '10:00' });
    expect(messages(page)).toEqual(['Ends: Choose a time after the start.']);
    page = await enterTime(page, { day: freeDay(1) });

    page = await enterDetails(page, { title: ' ', files: [fileOf('small.txt'), fileOf('spare.txt')] });
    expect(messages(page)).toEqual(['Meeting: Say what the meeting is for.']);
    page = await enterDetails(page, { title: 'Kept', files: fileOf('big.txt', Buffer.alloc(10_000_001)) });
    expect(messages(page)).toEqual([expect.stringContaining('big.txt')]);
    page = await (await page.fill({ 'Cost centre': 'legal ex' }).press('Search')).reload();
    page = await page.fill({ [page.find('.matches input')[0].attributes.name]: '4750 Legal Export' }).press('Continue');
    expect(texts(page, '.details')[0]).toMatch(/Kept.*4750 Legal Export Attachments small\.txt spare\.txt$/);

    for (const button of ['Previous step', 'Remove small.txt', 'Previous step', 'Continue', 'Continue']) {
      page = await page.press(button);
    }
    expect(texts(page, '.details')[0]).toMatch(/Kept.*Attachment spare\.txt$/);
    await page.follow('Discard');
    expect(await search(sales, 'Kept')).toEqual([]);
  });

  test('show the rooms of the building, and why one will not do', async () => {
    const day = freeDay(2);
    await book(reception, { day, title: 'Before', starts: '08:00', ends: '09:00', room: 'Tern' });
    await book(reception, { day, title: 'During', starts: '09:30', ends: '12:00' });
    let page = await (await sales.open('/book')).change({ Date: day, People: 5, 'draft.roomId': 'Gannet' });
    expect(texts(page, '.room-list label')).toEqual([
      'Boardroom 16 seats, screen',
      'Gannet 8 seats, screen Taken 09:30–12:00 by Reception',
      'Petrel 4 seats Too small for 5',
      'Tern 6 seats, screen',
    ]);
    const clash = 'Gannet is not available. Taken 09:30–12:00 by Reception.';
    expect([texts(page, '.clash'), messages(await page.press('Continue'))]).toEqual([[clash], [clash]]);
    const halfTyped = await page.change({ Ends: '08:00' });
    expect(texts(halfTyped, '.error-summary, .field-error, .clash')).toEqual(['Choose a time after the start.', '']);
    expect(texts(await page.change({ Ends: '09:30' }), '.clash')).toEqual(['']);

    page = await page.fill({ Building: 'West Annex' }).press('Show free rooms');
    expect(texts(page, '.room-list label, .clash')).toEqual(['Studio 12 seats, screen', 'Workshop 20 seats', '']);
    expect(messages(await page.press('Continue'))).toEqual(['Choose a room.']);
  });

  test('keep attachments until they are taken off', async () => {
    const bytes = Buffer.from([0, 255, 13, 10]);
    const files = [fileOf('Menü 1.bin', bytes), fileOf('old.txt')];
    const booked = await book(sales, { day: freeDay(3), title: 'Papers', files });
    let page = await (await booked.follow('Change')).press('Continue');
    page = await page.fill({ 'Keep old.txt': false, 'Add attachments': fileOf('new.txt') }).press('Continue');
    page = await page.press('Confirm booking');
    expect(texts(page, '.details a')).toEqual(['Menü 1.bin', 'new.txt']);
    expect(Buffer.from((await page.follow('Menü 1.bin')).bytes)).toEqual(bytes);
    expect((await booked.follow('old.txt')).status).toBe(404);
  });

  test('change the booking after Back, and make no second one', async () => {
    const first = await reception.open('/book');
    const last = await prepare(first, { day: freeDay(4), title: 'Retro one' });
    expect(texts(await last.doublePress('Confirm booking'), '.alx-flashes p')).toEqual(['The room is booked.']);

    // It overlaps its own first time, which is no clash.
    const again = await prepare(first, { day: freeDay(4), starts: '09:30', ends: '11:00', title: 'Retro two' });
    const asked = await again.press('Confirm booking');
    expect(texts(asked, '.versions label')).toEqual(['Keep mine: Retro two', 'Use theirs: Retro one']);
    expect(texts(await asked.press('Confirm booking'), '.alx-flashes p')).toEqual(['The booking is changed.']);
    expect(await search(sales, 'Retro')).toEqual([
      ['09:30–11:00', 'Retro two', 'Gannet Harbour House', 'Reception', '4'],
    ]);
  });
});

describe('of two people', () => {
  test('who confirm the same room at once, one gets it', async () => {
    const booking = { day: freeDay(5), title: 'Race' };
    const last = await Promise.all([sales, engineering].map(async (who) => prepare(await who.open('/book'), booking)));
    const pages = await Promise.all(last.map((page) => page.press('Confirm booking')));
    expect(pages.map(heading).toSorted()).toEqual(['Race', 'When and where?']);
    let loser = pages.find((page) => heading(page) !== 'Race');
    expect(messages(loser)[0]).toMatch(/Gannet is not available.*Taken 09:00–10:00/);
    loser = loser.fill({ 'draft.roomId': 'Tern' });
    for (const button of ['Continue', 'Continue', 'Confirm booking']) loser = await loser.press(button);
    expect((await search(sales, 'Race')).map((row) => row[2])).toEqual(['Gannet Harbour House', 'Tern Harbour House']);
  });

  test('who change one booking, the later is told and keeps what they typed', async () => {
    const day = freeDay(6);
    const booked = await book(sales, { day, title: 'Plan' });
    const change = async (who, title) =>
      prepare(await (await who.open(pathOf(booked))).follow('Change'), { day, title });
    const [mine, theirs] = [await change(sales, 'Plan A'), await change(reception, 'Plan B')];
    await theirs.press('Confirm booking');

    const told = await mine.press('Confirm booking');
    expect(texts(told, '.versions label')).toEqual(['Keep mine: Plan A', 'Use theirs: Plan B']);
    expect(heading(await booked.reload())).toBe('Plan B');

    await (await (await reception.open(pathOf(booked))).press('Cancel booking')).press('Yes, continue');
    const toldAgain = await told.press('Confirm booking');
    expect(texts(toldAgain, '.cancelled')[0]).toContain('has been cancelled');
    expect(heading(await toldAgain.press('Confirm booking'))).toBe('Plan A');
  });

  test('who change different parts of a booking keep both, and choose between two rooms', async () => {
    const day = freeDay(12);
    const booked = await book(sales, { day, title: 'Sync' });
    const change = async (who, edits) =>
      prepare(await (await who.open(pathOf(booked))).follow('Change'), { day, title: 'Sync', ...edits });
    const mine = await change(sales, { title: 'Sync up', room: 'Tern' });
    const theirs = await change(reception, { ends: '11:00', room: 'Boardroom', files: fileOf('theirs.txt') });
    await theirs.press('Confirm booking');

    const asked = await mine.press('Confirm booking');
    expect(texts(asked, '.versions label')).toEqual(['Keep mine: Tern', 'Use theirs: Boardroom']);
    const { name, value } = asked.find('.versions [value^=theirs]')[0].attributes;
    const saved = await asked.fill({ [name]: value }).press('Confirm booking');
    expect(texts(saved, '.details a')).toEqual(['theirs.txt']);
    expect(await search(sales, 'Sync up')).toEqual([
      ['09:00–11:00', 'Sync up', 'Boardroom Harbour House', 'Sales', '4'],
    ]);
  });

  test('only the owner or reception may change or cancel a booking', async () => {
    const booked = await book(sales, { day: freeDay(7), title: 'Pitch' });
    const address = booked.find('[href*="change="]')[0].attributes.href;
    expect(texts(await engineering.open(pathOf(booked)), '.card .actions > *')).toEqual(['Mail a link']);
    expect((await engineering.open(address)).status).toBe(403);

    const changed = await prepare(await reception.open(address), { day: freeDay(7), ends: '11:00', title: 'Pitch' });
    await changed.press('Confirm booking');
    expect(await search(sales, 'Pitch')).toEqual([['09:00–11:00', 'Pitch', 'Gannet Harbour House', 'Sales', '4']]);
    expect(texts(await (await booked.press('Cancel booking')).doublePress('Yes, continue'), '.alx-flashes p')).toEqual([
      '“Pitch” is cancelled.',
    ]);
    expect([await search(sales, 'Pitch'), (await booked.reload()).status]).toEqual([[], 404]);
  });
});

test('the month and the report show what was booked', async () => {
  const { year, month } = CalendarDate.today();
  const date = new Date(Date.UTC(year, month + 4, 15));
  const day = date.toISOString().slice(0, 10);
  const monthName = date.toLocaleDateString('en-GB', { month: 'long', year: 'numeric' });
  for (const [starts, ends, room] of [
    ['08:00', '09:30', 'Gannet'],
    ['10:00', '11:00', 'Gannet'],
    ['12:00', '14:00', 'Tern'],
    ['15:00', '16:15', 'Tern'],
  ]) {
    await book(reception, { day, starts, ends, room, title: `<i>${room}` });
  }

  let page = await (await sales.open('/')).follow('Month');
  expect(texts(page, 'td:has(.today)')[0]).toMatch(new RegExp(`^${CalendarDate.today().day} Today`));
  for (let count = 0; count < 5; count++) page = await page.follow('Next month');
  expect(heading(page)).toBe(monthName);
  expect(rowsOf(page).map((week) => week[(date.getUTCDay() + 6) % 7])).toContainEqual(
    expect.stringMatching(/^15 08:00 <i>Gannet ?10:00 <i>Gannet ?12:00 <i>Tern ?1 more$/),
  );
  expect(heading(await page.follow('12:00 <i>Tern'))).toBe('<i>Tern');
  expect(rowsOf(await page.follow('1 more'))).toHaveLength(4);
  expect((await sales.open('/month?month=2030-13')).status).toBe(400);

  page = await sales.open(`/report${page.url.search}`);
  const summary = ['thead', 'tbody', 'tfoot'].flatMap((part) => rowsOf(page, `.summary ${part} tr`));
  expect(summary.filter((row) => row[2] !== '0')).toEqual([
    ['Room', 'Building', 'Bookings', 'People', 'Hours', 'Cost (€)'],
    ['Gannet', 'Harbour House', '2', '8', '2.50', '45.00'],
    ['Tern', 'Harbour House', '2', '8', '3.25', '43.88'],
    ['Total', '', '4', '16', '5.75', '88.88'],
  ]);
  expect(page.find('.summary :is(input, select)')).toEqual([]);
  for (const [label, ending] of Object.entries({ CSV: 'csv', Markdown: 'md' })) {
    const { headers, bytes } = await page.follow(label);
    expect(headers.get('content-disposition')).toContain(`room-use-${day.slice(0, 7)}.${ending}`);
    const table = await readTable(bytes);
    expect([...table.header, ...table.rows]).toEqual(summary);
  }
  const latex = (await page.follow('LaTeX')).html;
  expect(latex).toContain(`\\caption{Room use in ${monthName}}`);
  expect(latex).toMatch(/Total +& +& +4 +& +16 +& +5\.75 +& +88\.88 +\\\\\n\s*\\bottomrule/);
});

describe('a downloaded report equals the screen', async () => {
  const german = new TestClient(app, { headers: { 'accept-language': 'de' } });
  await (await german.open('/sign-in'))
    .fill({ 'E-Mail': 'sales@example.com', Passwort: 'albatross' })
    .press('Anmelden');
  const firstMonth = Temporal.PlainYearMonth.from(freeDay()).add({ years: 1 });

  /** Returns the report's total row, having compared every download with the page. */
  async function compareDownloads(client, month, delimiter) {
    const page = await client.open(`/report?month=${month}`);
    const screen = ['thead', 'tbody', 'tfoot'].flatMap((part) => rowsOf(page, `.summary ${part} tr`));
    for (const [label, options] of Object.entries({ CSV: { from: 'csv', delimiter }, Markdown: {} })) {
      const table = await readTable((await page.follow(label)).bytes, options);
      expect([...table.header, ...table.rows]).toEqual(screen);
    }
    const latexRows = (await page.follow('LaTeX')).html.split('\n').filter((line) => line.includes('&'));
    const latexNumbers = latexRows.slice(1).map((line) => line.match(/\d[\d.,]*/g));
    expect(latexNumbers).toEqual(screen.slice(1).map((row) => row.slice(2)));
    return screen.at(-1).slice(2);
  }

  test('with fractions of an hour and thousands of euros, in English and German', async () => {
    await book(sales, { day: `${firstMonth}-10`, starts: '09:00', ends: '09:50', title: 'Short' });
    for (const day of [11, 12, 13]) {
      await book(sales, {
        day: `${firstMonth}-${day}`,
        starts: '07:00',
        ends: '19:30',
        room: 'Boardroom',
        title: 'Long',
      });
    }
    expect(await compareDownloads(sales, firstMonth, ',')).toEqual(['4', '16', '38.33', '1,365.00']);
    expect(await compareDownloads(german, firstMonth, ';')).toEqual(['4', '16', '38,33', '1.365,00']);
  });

  test('for bookings of any length', async () => {
    const durations = fc.tuple(...Array(3).fill(fc.integer({ min: 1, max: 13 * 60 })));
    const samples = await fc.sample(durations, { seed: 7, numRuns: 4 });
    for (const [index, minutes] of samples.entries()) {
      const month = firstMonth.add({ months: index + 1 });
      for (const [roomIndex, room] of ['Boardroom', 'Gannet', 'Tern'].entries()) {
        const ends = Temporal.PlainTime.from('07:00')
          .add({ minutes: minutes[roomIndex] })
          .toString({ smallestUnit: 'minute' });
        await book(sales, { day: `${month}-10`, starts: '07:00', ends, room, title: 'Any length' });
      }
      expect((await compareDownloads(sales, month, ','))[0]).toBe('3');
      await compareDownloads(german, month, ';');
    }
  });
});

describe('the rooms', () => {
  const names = (page) => page.find('tbody td:first-child input').map(({ attributes }) => attributes.value);
  const row = (number, cells) =>
    Object.fromEntries(Object.entries(cells).map(([label, value]) => [`${label}, row ${number}`, value]));

  test('are for reception alone', async () => {
    expect(texts(await sales.open('/'), '.alx-navigation a')).toEqual(['Bookings', 'Month', 'Report']);
    expect((await sales.open('/rooms')).status).toBe(403);
  });

  test('are added, corrected and removed, but one with bookings stays', async () => {
    let page = await reception.open('/rooms');
    const before = names(page);
    page = await page.press('Add a room');
    page = page.fill(row(10, { Name: 'Tern ', Building: 'West Annex', Seats: 'lots', '€ an hour': '-1' }));
    page = await page.press('Save');
    expect(messages(page).map((text) => text.split(':')[0])).toEqual(['Seats, row 10', '€ an hour, row 10']);
    expect(page.values('Seats, row 10')).toEqual(['lots']);
    page = await page.fill(row(10, { Seats: 25, '€ an hour': '7.5', Screen: true })).press('Save');
    expect(messages(page)).toEqual(['Name, row 10: Two rooms are called “Tern”.']);

    page = await (await page.fill(row(10, { Name: 'Zinc' })).press('Remove row 2')).press('Save');
    expect(messages(page)).toEqual(['Gannet is back in the list. First move or cancel its coming bookings.']);
    expect(names(await reception.open('/rooms'))).toEqual(before);
    page = await page.doublePress('Save');
    expect([names(page), page.values('€ an hour, row 10')]).toEqual([[...before, 'Zinc'], ['7.50']]);
    expect(page.values('Screen, row 10')).toHaveLength(1);
    expect(names(await (await page.press('Remove row 10')).press('Save'))).toEqual(before);
  });

  test('keep the edits of two tabs, and ask before one replaces the other', async () => {
    const [first, second] = [await reception.open('/rooms'), await reception.open('/rooms')];
    await first.fill({ 'Seats, row 1': 17, 'Seats, row 5': 41 }).press('Save');
    const asked = await second.fill({ 'Seats, row 1': 18, 'Seats, row 6': 11 }).press('Save');
    expect(messages(asked)).toEqual([expect.stringMatching(/^Seats, row 1: This was changed elsewhere/)]);
    const saved = await asked.press('Save');
    expect([1, 5, 6].flatMap((number) => saved.values(`Seats, row ${number}`))).toEqual(['18', '41', '11']);
  });
});

test('a German browser gets German texts, dates and numbers', async () => {
  const client = new TestClient(app, { headers: { 'accept-language': 'de-AT, en;q=0.5' } });
  let page = await (await client.open('/rooms'))
    .fill({ 'E-Mail': 'reception@example.com', Passwort: 'albatross' })
    .press('Anmelden');
  expect([page.find('html')[0].attributes.lang, page.values('€ pro Stunde, Zeile 4')]).toEqual(['de', ['13,50']]);
  page = await (await client.open('/book')).fill({ Datum: '2001-02-03' }).press('Weiter');
  expect(messages(page)).toEqual(['Datum: Wählen Sie heute oder einen späteren Tag.']);
  expect(texts(page, '.room-list .muted')).toContain('4 Plätze');
  expect(heading(await client.open('/report?month=2030-03'))).toBe('Raumnutzung im März 2030');
  expect(texts(await client.open('/month'), 'th[scope=col]').join()).toBe('Mo,Di,Mi,Do,Fr,Sa,So');
  expect(texts(await client.open('/nowhere'), '.card > *').slice(0, 2)).toEqual([
    'Nicht gefunden',
    'Unter dieser Adresse gibt es keine Seite.',
  ]);
});
