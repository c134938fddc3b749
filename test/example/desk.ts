// Works the booking desk through the test client, as a person would.
import { CalendarDate } from 'albatross-ts/calendar';

/** The demo bookings end with next month, so every room is free from 70 days on. */
export const freeDay = (offset = 0) => String(CalendarDate.today().addDays(70 + offset));

export const texts = (page, selector) => page.find(selector).map(({ text }) => text);

export const heading = (page) => texts(page, 'h1')[0];

export const rowsOf = (page, selector = 'tbody tr') =>
  page.find(selector).map((_, at) => texts(page, `${selector}:nth-child(${at + 1}) > *`));

export async function signIn(client, login = 'reception') {
  await (await client.open('/sign-in')).fill({ Email: `${login}@example.com`, Password: 'albatross' }).press('Sign in');
  return client;
}

export const enterTime = (page, { day, starts = '09:00', ends = '10:00', people = 4, room = 'Gannet' }) =>
  page.fill({ Date: day, Starts: starts, Ends: ends, People: people, 'draft.roomId': room }).press('Continue');

export const enterDetails = (page, { title, files }) =>
  page.fill({ Meeting: title, ...(files && { 'Add attachments': files }) }).press('Continue');

/** Goes through a booking's steps as far as the last. */
export const prepare = async (page, booking) => enterDetails(await enterTime(page, booking), booking);

export const book = async (client, booking) =>
  (await prepare(await client.open('/book'), booking)).press('Confirm booking');

/** The listed bookings that match, each as its times, title, room, owner and number of people. */
export async function search(client, text) {
  const page = await (await client.open('/')).fill({ 'Meeting or team': text }).press('Filter');
  return page.find('td.empty').length > 0 ? [] : rowsOf(page).map(([when, ...rest]) => [when.slice(-11), ...rest]);
}
