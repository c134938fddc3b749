import { describe, expect, test } from 'vitest';
import { createSelectionApp, guests, texts } from './support.js';

const getCount = (page) => texts(page, '.selection .count').join();
const checkRow = (page, id) => page.fill({ [`Select Guest ${String(id).padStart(4, '0')}`]: true });

describe('after an action has used a selection, an earlier page', () => {
  async function approveOnLaterPage(options) {
    const { open, calls } = createSelectionApp(guests().options, options);
    const earlier = await checkRow(await open(), 1).press('Next');
    await checkRow(await earlier.press('Next'), 21).press('Approve');
    return { earlier, calls };
  }

  test('shows no selection after Back, and can start another', async () => {
    const { earlier, calls } = await approveOnLaterPage();
    const reloaded = await earlier.reload();
    expect(getCount(reloaded)).toBe('0 selected');
    await checkRow(reloaded, 11).press('Approve');
    expect(calls).toEqual([[1, 21], [11]]);
  });

  test('cannot repeat the action while it still shows the selection', async () => {
    const { earlier, calls } = await approveOnLaterPage();
    expect(getCount(earlier)).toBe('1 selected (1 not on this page)');
    const page = await earlier.press('Approve');
    expect([calls, texts(page, '[role=alert]')]).toEqual([[[1, 21]], ['Select at least one row first.']]);
  });

  test('keeps the selection if the action has returned false', async () => {
    const { earlier } = await approveOnLaterPage({ run: () => false });
    expect(getCount(await earlier.reload())).toBe('1 selected (1 not on this page)');
  });
});
