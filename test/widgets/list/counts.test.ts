import { expect, test, vi } from 'vitest';
import { getLoggedError, getStatusText, guests, listApp, texts } from './support.js';

test.each([
  [60, '/', '1–10 of more than 30', 1],
  [60, '/?page=4', '31–40 of more than 40', 0],
  [60, '/?page=6', '51–60 of 60', 0],
  [30, '/', '1–10 of 30', 1],
  [7, '/', '1–7 of 7', 0],
  [0, '/', 'No rows', 0],
])('with maxCount, %i rows at %s have the status "%s"', async (rowCount, path, expected, callCount) => {
  const count = vi.fn(() => Math.min(rowCount, 31));
  const page = await listApp({ ...guests(rowCount).options, count, maxCount: 30 }).open(path);
  expect(getStatusText(page)).toBe(expected);
  expect(count).toHaveBeenCalledTimes(callCount);
});

test('rejects maxCount without count', async () => {
  const app = listApp({ ...guests(1).options, count: undefined, maxCount: 30 });
  expect((await app.open()).status).toBe(500);
  expect(getLoggedError(app)).toContain('"maxCount" must be a whole number and needs "count"');
});

test('renders the footers of columns as text, and does not export them', async () => {
  const columns = ['id', { key: 'name', footer: '<Total>' }, { key: 'owed', footer: '301.50' }];
  const page = await listApp({ ...guests(2).options, columns }).open();
  expect(texts(page, 'tfoot td')).toEqual(['', '<Total>', '301.50']);
  expect((await page.follow('Export as CSV')).html).not.toContain('Total');
});
