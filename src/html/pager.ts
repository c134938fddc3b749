/** How many pages a pager lists on each side of the current one. */
const NEIGHBOUR_COUNT = 2;

/** An empty list has one page. */
export const getPageCount = (rowCount: number, pageSize: number): number => Math.max(1, Math.ceil(rowCount / pageSize));

/** Returns the numbers of the first page, the last, and those near `page`. Null represents a gap of two or more. */
export function getPagerItems(page: number, pageCount: number): (number | null)[] {
  const items: (number | null)[] = [1];
  let previous = 1;
  const addPage = (number: number): void => {
    if (number - previous > 1) items.push(number - previous === 2 ? number - 1 : null);
    items.push(number);
    previous = number;
  };
  const lastNeighbour = Math.min(page + NEIGHBOUR_COUNT, pageCount - 1);
  for (let number = Math.max(2, page - NEIGHBOUR_COUNT); number <= lastNeighbour; number++) addPage(number);
  if (pageCount > 1) addPage(pageCount);
  return items;
}
