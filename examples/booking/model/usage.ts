import { getRows } from './database.ts';

/** How much one room was used. */
export interface Usage {
  room: string;
  building: string;
  bookings: number;
  people: number;
  hours: number;
  /** At the room's present rate, such as `'12.50'`. */
  cost: string;
}

export const usageIn = (month: string): Usage[] =>
  getRows(
    `SELECT name AS room, building, count(day) AS bookings, total(people) AS people,
            total(unixepoch(ends) - unixepoch(starts)) / 3600 AS hours,
            format('%.2f', round(total(unixepoch(ends) - unixepoch(starts)) * round(rate * 100) / 3600) / 100) AS cost
     FROM rooms LEFT JOIN bookings ON roomId = rooms.id AND day BETWEEN ?1 || '-01' AND ?1 || '-31'
     GROUP BY rooms.id HAVING NOT isRetired OR count(day) > 0
     ORDER BY fold(building), fold(room)`,
    month,
  );
