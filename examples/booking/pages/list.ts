import { listFor } from 'albatross-ts/widgets';
import { countBookings, searchBookings } from '../model/bookings.ts';
import { listRooms } from '../model/rooms.ts';
import { app, getCsvDelimiter } from '../site.ts';

// The search, the order and the page are in the address, so this page has no state.
app.page('/', {
  template: 'list.html',
  data: async (ctx) => ({
    bookings: await listFor(ctx, {
      caption: ctx._('Bookings'),
      source: searchBookings,
      count: countBookings,
      columns: [
        { key: 'day', label: ctx._('When'), only: 'page' },
        { key: 'date', label: ctx._('When'), value: ({ day }) => day, only: 'csv' },
        { key: 'starts', label: ctx._('Starts'), only: 'csv' },
        { key: 'ends', label: ctx._('Ends'), only: 'csv' },
        {
          key: 'title',
          label: ctx._('Meeting'),
          href: ({ id }) => ctx.url('/bookings/:id', { id, next: ctx.currentUrl() }),
        },
        { key: 'room', label: ctx._('Room'), only: 'page' },
        { key: 'roomName', label: ctx._('Room'), value: ({ room }) => room, only: 'csv' },
        { key: 'ownerName', label: ctx._('Booked by') },
        { key: 'people', label: ctx._('People') },
      ],
      sortable: ['day', 'title', 'room', 'ownerName', 'people'],
      search: ctx._('Meeting or team'),
      filters: {
        room: { label: ctx._('Room'), choices: listRooms().map(({ id, name }) => [id, name] as const) },
        from: { label: ctx._('From (or else today)'), type: 'date' },
      },
      pageSize: 10,
      csv: { filename: 'bookings.csv', delimiter: getCsvDelimiter(ctx) },
    }),
  }),
});
