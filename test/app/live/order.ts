import { formFor } from 'albatross-ts/forms';
import { z } from 'zod';
import { createRoutedApp } from '../routed/support.js';

const line = z.object({ description: z.string().min(1), quantity: z.int().min(1), price: z.number().min(0) });

/** A live schema form of 200 rows. `saved` lists the values that Save has validated. */
export function createOrderApp(options = {}, extraFields = {}) {
  const schema = z.object({ customer: z.string().min(1), ...extraFields, lines: z.array(line) });
  const lines = Array.from({ length: 200 }, (_, index) => ({
    description: `O'Brien & Sons, ${index}" pipe`,
    quantity: 1 + (index % 40),
    price: index / 4,
  }));
  const app = createRoutedApp(
    { 'order.html': '<!doctype html><al-form live><alx-form name="form" live></al-form>' },
    options,
  );
  const saved = [];
  app.page('/', {
    template: 'order.html',
    state: () => ({ form: formFor(schema).load({ customer: 'Berth', lines }) }),
    actions: { save: async ({ state }) => void saved.push(await state.form.validated()) },
  });
  return Object.assign(app, { saved });
}
