import type { PageContext } from 'albatross-ts';
import { formFor } from 'albatross-ts/forms';
import { z } from 'zod';
import { isBooked, listBuildings, listRooms, saveRooms } from '../model/rooms.ts';
import { app, auth } from '../site.ts';

function roomsForm(ctx: PageContext<object>) {
  const room = z.object({
    id: z.string().optional(),
    name: z
      .string()
      .trim()
      .min(1)
      .max(40)
      .meta({ title: ctx._('Name') }),
    building: z.enum(listBuildings()).meta({ title: ctx._('Building') }),
    seats: z
      .int()
      .min(1)
      .max(1000)
      .meta({ title: ctx._('Seats') }),
    rate: z
      .string()
      .regex(/^\d{1,4}\./, ctx._('Enter an amount from 0 to 9999.'))
      .meta({ title: ctx._('€ an hour') }),
    hasScreen: z.boolean().meta({ title: ctx._('Screen') }),
  });
  const rooms = z.array(room).superRefine((rows, check) => {
    for (const [index, { name }] of rows.entries()) {
      const message = ctx._('Two rooms are called “%(name)s”.', { name });
      if (rows.findIndex((row) => row.name === name) < index)
        check.addIssue({ code: 'custom', message, path: [index, 'name'] });
    }
  });
  return formFor(z.object({ rooms: rooms.meta({ title: ctx._('Meeting rooms') }) }), {
    fields: { rooms: { addCaption: ctx._('Add a room') }, 'rooms.id': false, 'rooms.rate': { decimals: 2 } },
  });
}

app.page('/rooms', {
  template: 'rooms.html',
  guard: auth.requireRole('manager'),
  state: (ctx) => ({ form: roomsForm(ctx).load({ rooms: listRooms() }) }),
  actions: {
    async save(ctx) {
      const { form } = ctx.state;
      const isSaved = await form.saveChanges(
        () => ({ rooms: listRooms() }),
        ({ rows }) => {
          const { added, updated, removed } = rows.rooms;
          const bookedRooms = removed.filter((room) => isBooked(room) && !added.some(({ id }) => id === room.id));
          for (const room of bookedRooms) {
            form.getField('rooms').append(room);
            form.addError(
              ctx._('%(name)s is back in the list. First move or cancel its coming bookings.', { ...room }),
            );
          }
          if (bookedRooms.length > 0) return false;
          saveRooms([...updated.map(({ value }) => value), ...added], removed);
          return true;
        },
      );
      if (!isSaved) return;
      ctx.flash(ctx._('The rooms are saved.'), 'success');
      ctx.redirect(ctx.url('/rooms'));
    },
  },
});
