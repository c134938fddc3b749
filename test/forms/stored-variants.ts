// The form from which test/fixtures/forms/variants-1.txt was recorded.
import { defineForm, formFor } from 'albatross-ts/forms';
import { z } from 'zod';

const schema = z.looseObject({
  id: z.string().default('new').readonly(),
  price: z.number(),
  createdAt: z.iso.datetime(),
  note: z.string(),
  pin: z.int().meta({ writeOnly: true }),
  limits: z.object({ max: z.int().optional() }).default({ max: 1 }),
  agent: z.object({ name: z.string() }).nullish(),
  tags: z.array(z.object({ name: z.string() })).nullable(),
  supplier: z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('company'), vat: z.string() }),
    z.object({ kind: z.literal('person'), age: z.int() }),
  ]),
  rows: z.array(z.object({ n: z.int().default(7) })),
});
const createForm = defineForm('variants', () => formFor(schema));

export function createStoredForm() {
  const form = createForm({
    price: '12.50',
    createdAt: new Date('2026-04-03T10:30Z'),
    note: 'a\nb',
    pin: 1234,
    limits: {},
    tags: null,
    extra: 1,
    supplier: { kind: 'company', vat: 'GB1' },
    rows: [{ n: 1 }, { n: 2 }],
  });
  form.getField('supplier.kind').setValue('person');
  form.getField('supplier.age').setValue(40);
  const table = form.getField('rows');
  table.move(table.rows[1], 0);
  table.append({});
  return form;
}
