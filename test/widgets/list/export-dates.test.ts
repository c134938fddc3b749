// The export formats a Date from cached zone offsets. Temporal is the reference.
import { createApp } from 'albatross-ts';
import { Table } from 'albatross-ts/tables';
import { listFor } from 'albatross-ts/widgets';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { secret } from '../../app/support.js';
import { createTempDirectory } from '../../support/files.js';

async function exportDates(dates, timeZone) {
  const options = { caption: 'Dates', source: dates.map((date) => ({ date })), columns: ['date'], csv: 'dates.csv' };
  const templatePath = createTempDirectory({ 'list.html': '<alx-list expr="list"/>' });
  const app = createApp({ templatePath, secret, timeZone });
  app.page('/', { template: 'list.html', data: async (ctx) => ({ list: await listFor(ctx, options) }) });
  const text = await (await app.fetch(new Request('http://localhost/?export=csv'))).text();
  return text.trimEnd().split('\n').slice(1);
}

/** Returns the instants around each transition of `timeZone` until 2040, and two with a fraction of a second. */
function listInstants(timeZone) {
  const times = [120, 1_900_000_000_007];
  let transition = Temporal.ZonedDateTime.from({ year: 1850, month: 1, day: 1, timeZone });
  for (; transition?.year < 2040; transition = transition.getTimeZoneTransition('next')) {
    for (const hours of [-200, -24, -1, 0, 1, 23, 24, 200])
      times.push(transition.epochMilliseconds + hours * 3_600_000);
  }
  return times.map((time) => Temporal.Instant.fromEpochMilliseconds(time));
}

// Midnight is repeated in Havana and skipped in São Paulo. Apia skipped a day, and Monrovia's offset had seconds.
const ZONES = [
  'America/Havana',
  'America/Sao_Paulo',
  'Pacific/Apia',
  'Africa/Monrovia',
  'Australia/Lord_Howe',
  '-03:30',
];

test.each(ZONES)(
  'instants and days around the transitions of %s are exported as Temporal writes them',
  async (timeZone) => {
    const instants = listInstants(timeZone);
    const expected = instants.map((instant) => {
      const time = instant.toZonedDateTimeISO(timeZone);
      return time.equals(time.startOfDay()) ? String(time.toPlainDate()) : instant.toString({ timeZone });
    });
    const dates = instants.map(({ epochMilliseconds }) => new Date(epochMilliseconds));
    expect(await exportDates(dates, timeZone)).toEqual(expected);
  },
);

test('a table writes any Date as toISOString does', async () => {
  const dates = await fc.sample(fc.date({ noInvalidDate: true }), { seed: 32, numRuns: 500 });
  const expected = dates.map((date) => [date.toISOString().replace('T00:00:00.000Z', '')]);
  expect(Table.fromRows(dates.map((date) => [date])).rows).toEqual(expected);
});
