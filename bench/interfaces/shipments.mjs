const CONSIGNEES = [
  'müller & söhne',
  "o'neill marine",
  '北海道水産',
  'quay "7" cold store',
  'ana lópez',
  'tasman timber',
];
const HOUR_MS = 3_600_000;

/** Rows with text to escape, fractions, instants (`sent`) and calendar days (`due`). */
export const createShipments = (count) =>
  Array.from({ length: count }, (_, index) => ({
    id: index + 1,
    consignee: `${CONSIGNEES[index % CONSIGNEES.length]} ${(index * 7919) % 1009}`,
    weight: ((index * 104_729) % 99_991) / 8,
    sent: new Date(Date.UTC(2030, 0, 1, 0, 17) + index * 1.37 * HOUR_MS),
    due: new Date(Date.UTC(2030, 0, 1 + (index % 900))),
  }));
