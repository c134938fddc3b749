// The forms of the first two steps. They are built for each visit, in the visitor's language.
import type { PageContext } from 'albatross-ts';
import { formFor, LookupField, TimeField } from 'albatross-ts/forms';
import { z } from 'zod';
import { costCentreName, searchCostCentres } from '../model/cost-centres.ts';
import { today } from '../model/dates.ts';

const OPENING_HOURS = { min: '07:00', max: '20:00' };
const MAX_FILE_BYTES = 10_000_000;

export function timeForm(ctx: PageContext<object>) {
  const schema = z
    .object({
      day: z.iso.date().refine((day) => day >= today(), ctx._('Choose today or a later day.')),
      people: z.int().min(1),
      starts: z.iso.time({ precision: -1 }),
      ends: z.iso.time({ precision: -1 }),
      roomId: z.string(),
    })
    .refine(({ starts, ends }) => starts < ends, { path: ['ends'], error: ctx._('Choose a time after the start.') });
  return formFor(schema, {
    buttons: [],
    fields: {
      day: { label: ctx._('Date') },
      people: { label: ctx._('People') },
      starts: new TimeField(ctx._('Starts'), null, OPENING_HOURS),
      ends: new TimeField(ctx._('Ends'), null, OPENING_HOURS),
      // The page has its own list of rooms. This field is rendered only if two users chose different ones.
      roomId: { label: ctx._('Room'), choices: [] },
    },
  });
}

export function detailsForm(ctx: PageContext<object>) {
  const schema = z.object({
    title: z.string().trim().min(1, ctx._('Say what the meeting is for.')).max(80),
    costCentre: z.int().nullable(),
    notes: z.string().max(2000),
    uploads: z.array(z.file().max(MAX_FILE_BYTES)).max(5),
  });
  return formFor(schema, {
    buttons: [],
    fields: {
      title: { label: ctx._('Meeting') },
      costCentre: new LookupField(ctx._('Cost centre'), null, {
        search: searchCostCentres,
        textOf: (code) => costCentreName(Number(code)),
        limit: 5,
      }),
      notes: { label: ctx._('Notes') },
      uploads: { label: ctx._('Add attachments'), hint: ctx._('Up to five at a time, of 10 MB each.') },
    },
  });
}
