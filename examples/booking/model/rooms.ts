import { randomUUID } from 'node:crypto';
import { getRow, getRows, runStatement, transaction } from './database.ts';
import { today } from './dates.ts';

export interface Room {
  id: string;
  building: string;
  name: string;
  seats: number;
  /** Euros for an hour, such as `'12.50'`. */
  rate: string;
  hasScreen: boolean;
}

type NewRoom = Omit<Room, 'id'> & { id?: string | undefined };

export const listBuildings = (): string[] =>
  getRows<{ name: string }>('SELECT name FROM buildings ORDER BY fold(name)').map(({ name }) => name);

export function listRooms(): Room[] {
  const columns = 'id, building, name, seats, rate, hasScreen';
  const rooms = getRows<Room>(`SELECT ${columns} FROM rooms WHERE NOT isRetired ORDER BY fold(building), fold(name)`);
  return rooms.map((room) => ({ ...room, hasScreen: Boolean(room.hasScreen) }));
}

export const findRoom = (id: string): Room | undefined => listRooms().find((room) => room.id === id);

export const isBooked = ({ id }: Room): boolean =>
  getRow('SELECT 1 FROM bookings WHERE roomId = ? AND day >= ?', id, today()) !== undefined;

export function putRoom({ id = randomUUID(), building, name, seats, rate, hasScreen }: NewRoom): void {
  runStatement(
    `INSERT INTO rooms (id, building, name, seats, rate, hasScreen) VALUES (?1, ?2, ?3, ?4, ?5, ?6)
     ON CONFLICT (id) DO UPDATE SET building = ?2, name = ?3, seats = ?4, rate = ?5, hasScreen = ?6, isRetired = 0`,
    ...[id, building, name, seats, rate, Number(hasScreen)],
  );
}

/** The row of a retired room stays, because past bookings name it. */
export function saveRooms(rooms: readonly NewRoom[], retired: readonly Room[]): void {
  transaction(() => {
    for (const { id } of retired) runStatement('UPDATE rooms SET isRetired = 1 WHERE id = ?', id);
    rooms.forEach(putRoom);
  });
}
