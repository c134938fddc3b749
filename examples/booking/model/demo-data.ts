// A made-up office, so that the first run has something to show.
import type { Auth } from 'albatross-ts/auth';
import { type CalendarDate, workingDays } from 'albatross-ts/calendar';
import { clashOf, newDraft, putBooking } from './bookings.ts';
import { getRow, runStatement, transaction } from './database.ts';
import { firstOf, shiftMonth, thisMonth } from './dates.ts';
import { putRoom } from './rooms.ts';

export const DEMO_PASSWORD = 'albatross';
export const DEMO_ACCOUNTS = [
  { email: 'reception@example.com', name: 'Reception', roles: ['manager'] },
  { email: 'sales@example.com', name: 'Sales', roles: [] },
  { email: 'engineering@example.com', name: 'Engineering', roles: [] },
] as const;

const ROOMS = [
  ['Harbour House', 'Boardroom', 16, true],
  ['Harbour House', 'Gannet', 8, true],
  ['Harbour House', 'Petrel', 4, false],
  ['Harbour House', 'Tern', 6, true],
  ['Old Mill', 'Granary', 40, true],
  ['Old Mill', 'Loft', 10, false],
  ['Old Mill', 'Wheelhouse', 6, true],
  ['West Annex', 'Studio', 12, true],
  ['West Annex', 'Workshop', 20, false],
] as const;

const MEETINGS = [
  ['Pipeline review', 'sales', 'Gannet', '09:00', '10:00', 7],
  ['Design review', 'engineering', 'Studio', '10:30', '12:00', 9],
  ['Interviews', 'reception', 'Petrel', '13:00', '16:00', 3],
  ['Customer demo', 'sales', 'Boardroom', '14:00', '15:30', 11],
  ['Sprint planning', 'engineering', 'Loft', '09:30', '11:00', 8],
  ['First-aid training', 'reception', 'Workshop', '09:00', '12:30', 18],
  ['Contract renewal', 'sales', 'Tern', '11:00', '12:00', 4],
  ['Release go/no-go', 'engineering', 'Wheelhouse', '16:00', '16:30', 5],
  ['All hands', 'reception', 'Granary', '15:00', '16:00', 38],
  ['Budget forecast', 'sales', 'Boardroom', '08:30', '10:00', 6],
  ['R&D workshop', 'engineering', 'Studio', '13:30', '17:00', 12],
] as const;

const DEPARTMENTS = ['Sales', 'Engineering', 'Support', 'Marketing', 'Finance', 'Training', 'Facilities', 'Legal'];
const REGIONS = ['North', 'South', 'East', 'West', 'Central', 'Export'];

/** One to five meetings, picked by the date. */
function fillDay(date: CalendarDate, userIds: ReadonlyMap<string, string>): void {
  for (const [index, [title, owner, roomId, starts, ends, people]] of MEETINGS.entries()) {
    if ((date.ordinal * 3 + index * 5) % MEETINGS.length > (date.day * 2) % 5) continue;
    const draft = {
      ...newDraft(userIds.get(`${owner}@example.com`) ?? '', String(date)),
      title,
      roomId,
      starts,
      ends,
      people,
    };
    if (!clashOf(roomId, draft)) putBooking(draft);
  }
}

/** Fills empty tables, and leaves any others alone. */
export async function addDemoData(auth: Auth<'manager'>): Promise<void> {
  runStatement(
    `INSERT INTO costCentres SELECT 4000 + d.key * 100 + r.key * 10, d.value || ' ' || r.value
     FROM json_each(?) d, json_each(?) r WHERE NOT EXISTS (SELECT 1 FROM costCentres)`,
    JSON.stringify(DEPARTMENTS),
    JSON.stringify(REGIONS),
  );
  if (getRow('SELECT 1 FROM buildings')) return;
  const userIds = new Map<string, string>();
  for (const account of DEMO_ACCOUNTS) {
    const user = await auth.findUserByEmail(account.email);
    userIds.set(account.email, (user ?? (await auth.createUser({ ...account, password: DEMO_PASSWORD }))).id);
  }
  transaction(() => {
    for (const [building, name, seats, hasScreen] of ROOMS) {
      runStatement('INSERT OR IGNORE INTO buildings VALUES (?)', building);
      putRoom({ id: name, building, name, seats, hasScreen, rate: (seats * 2.25).toFixed(2) });
    }
    for (const count of [-1, 0, 1]) {
      const { year, month } = firstOf(shiftMonth(thisMonth(), count));
      for (const date of workingDays(year, month)) fillDay(date, userIds);
    }
  });
}
