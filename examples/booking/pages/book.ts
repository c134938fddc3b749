// Making a booking, or with `?change=ID` changing one, in three steps. Nothing is booked until the last.
import type { PageContext } from 'albatross-ts';
import { addBusinessDays } from 'albatross-ts/calendar';
import { attachmentsOf, updateAttachments } from '../model/attachments.ts';
import { clashOf, type Draft, findBooking, mayChange, newDraft, putBooking } from '../model/bookings.ts';
import { transaction } from '../model/database.ts';
import { today } from '../model/dates.ts';
import { findRoom, listBuildings, listRooms, type Room } from '../model/rooms.ts';
import { app, refuse } from '../site.ts';
import { detailsForm, timeForm } from './book-forms.ts';

type Step = 'time' | 'details' | 'confirm';

/** Why this room will not do, if it will not. */
function obstacle(ctx: PageContext<object>, room: Room, draft: Draft): string | undefined {
  if (room.seats < draft.people) return ctx._('Too small for %(people)d', { ...draft });
  const clash = clashOf(room.id, draft);
  return clash && ctx._('Taken %(starts)s–%(ends)s by %(ownerName)s', { ...clash });
}

function roomFault(ctx: PageContext<object>, draft: Draft): string | undefined {
  const room = findRoom(draft.roomId);
  if (!room) return ctx._('Choose a room.');
  const reason = obstacle(ctx, room, draft);
  return reason && ctx._('%(room)s is not available. %(reason)s.', { room: room.name, reason });
}

interface WizardState {
  draft: Draft & { uploads: File[] };
  time: ReturnType<typeof timeForm>;
  details: ReturnType<typeof detailsForm>;
}

/** Copies a step's values into the draft. The form itself keeps tracking the edits until the booking is saved. */
async function updateDraft(state: WizardState, step: 'time' | 'details'): Promise<boolean> {
  const values = await state[step].validated();
  Object.assign(state.draft, values);
  return values !== undefined;
}

function updateTime(state: WizardState): Promise<boolean> {
  state.time.setChoices('roomId', [['', ''], ...listRooms().map(({ id, name }): [string, string] => [id, name])]);
  state.time.getField('roomId').setValue(findRoom(state.draft.roomId)?.id ?? '');
  return updateDraft(state, 'time');
}

app.page('/book', {
  guard(ctx) {
    const booking = findBooking(ctx.query.change ?? '');
    if (booking && !mayChange(ctx.user, booking)) refuse(ctx._('You may not change this booking.'));
  },

  state(ctx) {
    const { change } = ctx.query;
    const booking: Draft = change
      ? (findBooking(change) ?? ctx.notFound())
      : newDraft(ctx.user.id, String(addBusinessDays(today(), 1)));
    return {
      step: 'time' as Step,
      draft: { ...booking, uploads: [] as File[] },
      building: findRoom(booking.roomId)?.building ?? listBuildings()[0],
      attachments: attachmentsOf(booking.id).map((file) => ({ ...file, isKept: true })),
      time: timeForm(ctx).load(booking),
      details: detailsForm(ctx).load(booking),
    };
  },

  template: (ctx) => `step-${ctx.state.step}.html`,

  data(ctx) {
    const { draft, building } = ctx.state;
    const rooms = listRooms().filter((room) => room.building === building);
    return {
      listUrl: ctx.query.next,
      buildings: listBuildings(),
      rooms: rooms.map((room) => ({ ...room, obstacle: obstacle(ctx, room, draft) })),
      room: findRoom(draft.roomId),
      clash: rooms.some(({ id }) => id === draft.roomId) && roomFault(ctx, draft),
      saved: findBooking(draft.id),
    };
  },

  // Without scripts this never runs, and the button `look` does its work.
  changed: ({ state }) => state.step === 'time' && updateTime(state),

  actions: {
    look: ({ state }) => updateTime(state),

    back({ state }) {
      state.step = state.step === 'confirm' ? 'details' : 'time';
    },

    async next(ctx) {
      const { state } = ctx;
      if (state.step === 'details') {
        if (await updateDraft(state, 'details')) state.step = 'confirm';
      } else if (await updateTime(state)) {
        const isInSight = findRoom(state.draft.roomId)?.building === state.building;
        const fault = isInSight ? roomFault(ctx, state.draft) : ctx._('Choose a room.');
        if (fault) state.time.addError(fault);
        else state.step = 'details';
      }
    },

    /** The button tells whether the booking existed when the page was rendered, so a cancellation is never undone unseen. */
    async confirm(ctx, shownStatus) {
      const { state } = ctx;
      const { draft, time, details } = state;
      // While the page was open, the day may have passed or an upload may have expired.
      for (const step of ['time', 'details'] as const) {
        state.step = step;
        if (!(await updateDraft(state, step))) return;
      }
      state.step = 'confirm';
      const read = async (file: File) => ({ filename: file.name, content: new Uint8Array(await file.arrayBuffer()) });
      const added = await Promise.all(draft.uploads.map(read));
      const removedIds = state.attachments.filter(({ isKept }) => !isKept).map(({ id }) => id);
      const readBooking = (): Draft => findBooking(draft.id) ?? { ...draft };

      // This is synchronous, so no other request comes between the checks and the write.
      const writeBooking = (booking: Draft): boolean => {
        const isNew = !findBooking(draft.id);
        if (isNew && shownStatus === 'booked') {
          ctx.flash(ctx._('Nothing was saved yet.'), 'error');
          return false;
        }
        const error = roomFault(ctx, booking);
        if (error) {
          state.step = 'time';
          time.addError(error);
          return false;
        }
        transaction(() => {
          putBooking(booking);
          updateAttachments(draft.id, removedIds, added);
        });
        ctx.flash(isNew ? ctx._('The room is booked.') : ctx._('The booking is changed.'), 'success');
        return true;
      };
      // Two forms edit one row, so both must have been merged with the same version of it.
      const isSaved = await time.saveChanges(readBooking, (timeChanges) =>
        details.saveChanges(
          readBooking,
          ({ current, value }) =>
            current.version === timeChanges.current.version &&
            writeBooking({ ...current, ...timeChanges.value, ...value }),
        ),
      );
      // The forms now contain the other users' changes.
      for (const key of ['day', 'starts', 'ends', 'people', 'roomId'] as const)
        Object.assign(draft, { [key]: time.getValue(key) });
      for (const key of ['title', 'costCentre', 'notes'] as const)
        Object.assign(draft, { [key]: details.getValue(key) });
      state.building = findRoom(draft.roomId)?.building ?? state.building;
      if (!isSaved) return;
      ctx.redirect(ctx.url('/bookings/:id', { id: draft.id, next: ctx.query.next }));
    },
  },
});
