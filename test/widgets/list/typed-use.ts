import { createApp } from 'albatross-ts';
import { type ListColumn, type ListQuery, listFor } from 'albatross-ts/widgets';

interface Guest {
  id: number;
  name: string;
  owed: number;
}

declare function findGuests(offset: number, limit: number): Promise<Guest[]>;
declare function byName(query: ListQuery<'name'>): Promise<Guest[]>;
const shared: ListColumn<Guest>[] = ['id', { key: 'name', href: (guest) => `/${guest.id}` }];

createApp<{ user?: string }>({ templatePath: '.', secret: '' }).page('/guests/:kind', {
  template: 'guests.html',
  guard: () => ({ isAdmin: true }),
  async data(ctx) {
    const guests = await listFor(ctx, {
      caption: 'Guests',
      source(query) {
        query.sort satisfies 'name' | 'owed';
        query.filters.paid satisfies boolean | undefined;
        query.filters.town satisfies 'Oslo' | 'Bern' | undefined;
        query.filters.since satisfies string | undefined;
        // @ts-expect-error: no such filter
        query.filters.floor;
        return findGuests(query.offset, query.limit);
      },
      columns: ['id', { key: 'name', href: (guest) => `/${guest.id}` }, { key: 'due', value: ({ owed }) => owed * 2 }],
      sortable: ['name', 'owed'],
      sort: '-owed',
      filters: { paid: { choices: [[true, 'Paid']] }, town: { choices: ['Oslo', 'Bern'] }, since: { type: 'date' } },
      csv: ctx.access.isAdmin && 'guests.csv',
    });
    guests.rows satisfies readonly Guest[];

    const caption = 'Guests';
    const selectable = await listFor(ctx, {
      caption,
      source({ filters, offset, limit }) {
        filters.arrival?.start satisfies Date | undefined;
        filters.arrival?.to satisfies string | undefined;
        return findGuests(offset, limit);
      },
      columns: ['name'],
      filters: { arrival: { type: 'dateRange' } },
      key: ({ id }) => id,
      actions: { bill: true, remove: ctx.access.isAdmin && { confirm: 'Remove {count} guests?' } },
    });
    await selectable.withSelection((ids) => ids satisfies number[]);
    const inMemory = await listFor(ctx, { caption, source: guests.rows, columns: ['owed'], key: ({ name }) => name });
    // @ts-expect-error: the keys are strings
    await inMemory.withSelection((names) => names satisfies number[]);
    // @ts-expect-error: no such key
    await listFor(ctx, { caption, source: guests.rows, columns: ['nmae'] });
    await listFor(ctx, { caption, source: byName, columns: shared, sortable: ['name'] });
    await listFor(ctx, { caption, source: (query) => findGuests(query.offset, query.limit), columns: ['name'] });
    // @ts-expect-error: no such key
    await listFor(ctx, { caption, source: (query) => findGuests(query.offset, query.limit), columns: ['nmae'] });
    // @ts-expect-error: a key that the row lacks needs a value
    await listFor(ctx, { caption, source: byName, columns: [{ key: 'town' }], sortable: ['name'] });
    await listFor(ctx, {
      caption,
      source: byName,
      // @ts-expect-error: no such property
      columns: [{ key: 'id', href: (row) => row.url }],
      sortable: ['name'],
    });
    // @ts-expect-error: the source cannot sort by it
    await listFor(ctx, { caption, source: byName, columns: shared, sortable: ['name', 'id'] });
    // @ts-expect-error: not sortable
    await listFor(ctx, { caption, source: byName, columns: shared, sortable: ['name'], sort: '-id' });
    return { guests };
  },
});
