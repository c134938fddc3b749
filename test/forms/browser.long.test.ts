import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { serve } from 'albatross-ts/node';
import { describe, expect, onTestFinished, test } from 'vitest';
import { chromiumPath, getAxeViolations, useTabs, waitForLoad } from '../support/browser.js';
import { hotel, hotelForm, roomsIn } from './every-element.js';
import { createFormObjectApp } from './support.js';

const css = readFileSync(createRequire(import.meta.url).resolve('albatross-ts/forms.css'), 'utf8');
const template = `<!doctype html><html lang="en"><title>Hotel</title><meta name="viewport" content="width=device-width">
<style>:root { color-scheme: light dark; font-family: sans-serif; color: CanvasText; background: Canvas } ${css}</style>
<main><h1>Hotel</h1><al-if expr="saved"><alx-form name="form" static><al-else>
<al-form method="post"><alx-form name="form" errors></al-form></al-if></main></html>`;

describe.skipIf(!chromiumPath)('in Chromium', () => {
  const openTab = useTabs();

  test('a form of every element is edited, refused, saved and reported, and axe finds nothing', {
    timeout: 120_000,
  }, async () => {
    const model = hotel();
    let photo = '';
    const save = async (form, ctx) => {
      ctx.locals.saved = await form.submit(model);
      photo = await form.getValue('photo')?.text();
    };
    const app = createFormObjectApp(
      () => hotelForm(model),
      { save, delete: (form) => roomsIn(form).removeSelected() },
      { template, globals: { saved: false } },
    );
    const server = await serve(app, { port: 0, host: '127.0.0.1' });
    onTestFinished(() => server.close());
    const page = await openTab();
    const control = (label) => page.getByLabel(label, { exact: true });
    const press = (name) => waitForLoad(page, () => page.getByRole('button', { name, exact: true }).click());
    await page.goto(server.url);
    expect(await getAxeViolations(page)).toEqual([]);

    await control('Select row 1').check();
    await control('Rate, row 2').fill('1,5');
    await control('Email').fill('nobody');
    await control('breakfast').uncheck();
    await press('Next');
    // Enter presses Save, not the pager's Previous.
    await waitForLoad(page, () => control('Room, row 3').press('Enter'));
    // Autofocus is applied at a rendering step, which can follow the load event.
    await expect
      .poll(() => page.locator(':focus li').allTextContents())
      .toEqual([
        'Email: Enter an email address.',
        'Meals: This is required.',
        'Rate, row 2: It is not clear what "," means here. Write the number like 12,345.6.',
      ]);
    expect(await getAxeViolations(page)).toEqual([]);
    await page.emulateMedia({ colorScheme: 'dark' });
    await page.setViewportSize({ width: 360, height: 700 });
    expect(await getAxeViolations(page)).toEqual([]);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);

    await page.getByRole('link', { name: /^Rate/ }).click();
    await page.locator('input:focus').fill('1,500.25');
    await press('Delete selected');
    await control('Email').fill('new@example.com');
    await control('Notes').fill('\nOne\nTwo');
    await control('Opened').fill('1990-01-02');
    await control('Kind').selectOption({ label: 'Hostel' });
    await control('Languages').selectOption(['English', 'Welsh']);
    for (const label of ['On site', 'dinner']) await control(label).check();
    await control('Open all year').uncheck();
    await control('Photo').setInputFiles({ name: 'front.png', mimeType: 'image/png', buffer: Buffer.from('pixels') });
    await press('Save');

    const rooms = hotel().rooms.slice(1);
    rooms[0].rate = 1500.25;
    const edited = {
      email: 'new@example.com',
      notes: '\nOne\nTwo',
      opened: '1990-01-02',
      kind: 7,
      parking: true,
      open: false,
    };
    expect(model).toMatchObject({ ...hotel(), ...edited, languages: ['English', 'Welsh'], meals: ['dinner'], rooms });
    expect(photo).toBe('pixels');
    expect(await page.locator('tfoot tr > *').allTextContents()).toEqual(['Total', '14', '1750.75']);
    expect(await getAxeViolations(page)).toEqual([]);
  });
});
