import { defineForm, formFor } from 'albatross-ts/forms';
import { z } from 'zod';

const NAMES = ['Bolt', 'Nut', 'Washer'];
const lookup = {
  search: (text) => [...NAMES.entries()].filter(([, name]) => name.includes(text)),
  getLabels: () => NAMES.entries(),
};
const order = z.object({
  isShipped: z.boolean(),
  carrier: z.string().min(1),
  samples: z.array(z.int()),
  lines: z.array(z.object({ product: z.int(), price: z.number() })),
});

/** The form of fixtures/forms/data-entry-1.txt. */
export const createOrderForm = defineForm('data-entry', () =>
  formFor(order, {
    fields: {
      carrier: { visible: ({ isShipped }) => isShipped },
      samples: { lookup },
      'lines.product': { lookup: { ...lookup, onSelect: (id, row) => row.getField('price').setValue(id + 0.5) } },
      'lines.price': { decimals: 2 },
    },
    computed: { 'lines.double': ({ price }) => price * 2 },
  }),
);
