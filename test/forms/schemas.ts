// One expense claim, in each library.
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import * as v from 'valibot';
import { z } from 'zod';

export const zodClaim = z.object({
  vesselName: z.string().trim().min(2),
  email: z.email().meta({ title: 'Contact', description: 'For the receipt' }),
  kind: z.enum(['travel', 'other']),
  day: z.date(),
  urgent: z.boolean(),
  approved: z.boolean().nullable(),
  note: z.string().optional(),
  crew: z.int().min(1).default(2),
  owner: z.object({ town: z.string().min(1) }),
  agent: z.object({ agentName: z.string().min(1), fee: z.number() }).optional(),
  lines: z
    .array(z.object({ text: z.string().trim().min(1), price: z.number().positive() }))
    .min(1)
    .max(3),
});

const filled = v.pipe(v.string(), v.minLength(1));

export const valibotClaim = toStandardJsonSchema(
  v.object({
    vesselName: v.pipe(v.string(), v.trim(), v.minLength(2)),
    email: v.pipe(v.string(), v.email(), v.title('Contact'), v.description('For the receipt')),
    kind: v.picklist(['travel', 'other']),
    day: v.date(),
    urgent: v.boolean(),
    approved: v.nullable(v.boolean()),
    note: v.exactOptional(v.string()),
    crew: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1)), 2),
    owner: v.object({ town: filled }),
    agent: v.optional(v.object({ agentName: filled, fee: v.number() })),
    lines: v.pipe(
      v.array(v.object({ text: v.pipe(filled, v.trim()), price: v.pipe(v.number(), v.gtValue(0)) })),
      v.minLength(1),
      v.maxLength(3),
    ),
  }),
);

const trim = (text) => text.trim();

export const arkClaim = type({
  vesselName: type('string >= 2').pipe(trim),
  email: type('string.email').configure({ title: 'Contact', description: 'For the receipt' }, 'self'),
  kind: "'travel' | 'other'",
  day: 'Date',
  urgent: 'boolean',
  approved: 'boolean | null',
  'note?': 'string',
  crew: 'number.integer >= 1 = 2',
  owner: { town: 'string >= 1' },
  'agent?': { agentName: 'string >= 1', fee: 'number' },
  lines: type({ text: type('string >= 1').pipe(trim), price: 'number > 0' })
    .array()
    .atLeastLength(1)
    .atMostLength(3),
});
