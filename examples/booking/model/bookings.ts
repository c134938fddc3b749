import { randomUUID } from 'node:crypto';
import type { User } from 'albatross-ts/auth';
import type { ListQuery, ListSelection } from 'albatross-ts/widgets';
import { isManager } from './accounts.ts';
import { getRow, getRows, runStatement } from './database.ts';
import { today } from './dates.ts';

/** A booking as it is being made or changed. */
export interface Draft {
  /** Chosen with the first step, so that confirming again after Back changes the booking and makes no second one. */
  id: string;
  /** How often it had been saved when it was read. */
  version: number;
  owner: string;
  day: string;
  starts: string;
  ends: string;
  people: number;
  roomId: string;
  title: string;
  notes: string;
  costCentre: number | null;
}

export interface Booking extends Draft {
  room: string;
  building: string;
  ownerName: string;
}

export function newDraft(owner: string, day: string): Draft {
  const usual = { starts: '09:00', ends: '10:00', people: 4, roomId: '', title: '', notes: '', costCentre: null };
  return { id: randomUUID(), version: 0, owner, day, ...usual };
}

const BOOKINGS = `
  SELECT bookings.*, rooms.name AS room, building, users.name AS ownerName
  FROM bookings JOIN rooms ON rooms.id = roomId JOIN albatross_users AS users ON users.id = owner`;

export const findBooking = (id: string): Booking | undefined => getRow(`${BOOKINGS} WHERE bookings.id = ?`, id);

export const bookingsInMonth = (month: string): Booking[] =>
  getRows(`${BOOKINGS} WHERE day BETWEEN ?1 || '-01' AND ?1 || '-31' ORDER BY day, starts, fold(room)`, month);

const MATCHING = `${BOOKINGS} WHERE fold(title || ' ' || ownerName) LIKE fold(?) ESCAPE '\\' AND ? IN ('', roomId) AND day >= ?`;

const valuesOf = ({ like, filters }: ListSelection): string[] =>
  [like, filters.room ?? '', filters.from ?? today()].map(String);

/** `sort` and `direction` can only be what the list declares, so they may be written into SQL. */
export function searchBookings(query: ListQuery): Booking[] {
  const key = query.sort === 'people' ? query.sort : `fold(${query.sort})`;
  const order = `${key} ${query.direction}, day, starts, fold(room), bookings.id`;
  return getRows(`${MATCHING} ORDER BY ${order} LIMIT ? OFFSET ?`, ...valuesOf(query), query.limit, query.offset);
}

export const countBookings = (selection: ListSelection): number =>
  getRow<{ count: number }>(`SELECT count(*) AS count FROM (${MATCHING})`, ...valuesOf(selection))?.count ?? 0;

export const mayChange = (user: User, booking: Draft): boolean =>
  booking.day >= today() && (isManager(user) || user.id === booking.owner);

/** Another booking that has the room at that time. A meeting may start at the minute when another ends. */
export function clashOf(roomId: string, { id, day, starts, ends }: Draft): Booking | undefined {
  const overlapping = 'roomId = ? AND day = ? AND starts < ? AND ends > ? AND bookings.id <> ?';
  return getRow(`${BOOKINGS} WHERE ${overlapping} ORDER BY starts`, roomId, day, ends, starts, id);
}

export function putBooking({ id, owner, roomId, day, starts, ends, people, title, notes, costCentre }: Draft): void {
  runStatement(
    `INSERT INTO bookings (id, owner, roomId, day, starts, ends, people, title, notes, costCentre)
     VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)
     ON CONFLICT (id) DO UPDATE SET version = version + 1,
       roomId = ?3, day = ?4, starts = ?5, ends = ?6, people = ?7, title = ?8, notes = ?9, costCentre = ?10`,
    ...[id, owner, roomId, day, starts, ends, people, title, notes, costCentre],
  );
}

export function cancelBooking(id: string): void {
  runStatement('DELETE FROM bookings WHERE id = ?', id);
}
