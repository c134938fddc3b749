// What all pages share.
import { join } from 'node:path';
import { createApp, type PageContext, UserError } from 'albatross-ts';
import { createAuth } from 'albatross-ts/auth';
import { addTheme } from 'albatross-ts/theme';
import { passwordHasher } from './model/accounts.ts';
import { costCentreName } from './model/cost-centres.ts';
import { db, migrateDatabase } from './model/database.ts';
import { dayName, monthName, shiftMonth } from './model/dates.ts';
import { DEMO_ACCOUNTS, DEMO_PASSWORD } from './model/demo-data.ts';
import { dataDir, loadSecret, sessionStore } from './settings.ts';

export const app = createApp({
  templatePath: join(import.meta.dirname, 'templates'),
  globals: { costCentreName, dayName, monthName, shiftMonth, DEMO_ACCOUNTS, DEMO_PASSWORD },
  secret: loadSecret(),
  ...sessionStore,
  sessionAppid: 'booking',
  sessionAge: 8 * 60 * 60,
  uploads: { dir: join(dataDir, 'uploads') },
  catalogues: join(import.meta.dirname, 'locale'),
  language: (ctx) => ctx.acceptLanguage(['en-GB', 'de']),
  locale: (ctx) => ctx.language,
  headers: (nonce) => ({
    'Content-Security-Policy':
      `default-src 'none'; script-src 'nonce-${nonce}'; style-src 'self'; img-src 'self'; ` +
      `connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'`,
  }),
});

// From here on, every page needs a signed-in user.
export const auth = await createAuth(app, { database: db, roles: ['manager'], passwordHasher });
migrateDatabase();

addTheme(app, {
  title: (ctx) => ctx._('Room desk'),
  logo: '/static/icon.svg',
  stylesheets: ['/static/desk.css'],
  navigation: (ctx) => [
    { label: ctx._('Bookings'), path: '/' },
    { label: ctx._('Month'), path: '/month' },
    { label: ctx._('Report'), path: '/report' },
    { label: ctx._('Rooms'), path: '/rooms', roles: ['manager'] },
  ],
});

/** Spreadsheets expect semicolons where the decimal separator is a comma. */
export const getCsvDelimiter = (ctx: PageContext<object>): string => (ctx.language === 'de' ? ';' : ',');

export function refuse(reason: string): never {
  throw new UserError('forbidden', reason, { status: 403 });
}
