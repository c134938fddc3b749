import { DecimalField, FloatField, IntegerField, TableForm, TextField } from 'albatross-ts/forms';
import { Table, toCsv, toLatex, toMarkdown } from 'albatross-ts/tables';
import { z } from 'zod';
import { monthName, monthSchema } from '../model/dates.ts';
import { type Usage, usageIn } from '../model/usage.ts';
import { app, getCsvDelimiter } from '../site.ts';

/** Writers by file extension. Without a byte order mark, Excel misreads accents. */
const WRITERS = {
  csv: (table: Table, delimiter: string) => toCsv(table, { bom: true, delimiter }),
  md: (table: Table) => toMarkdown(table),
  tex: (table: Table) => toLatex(table),
};

/** The page and the downloads both format numbers with these options. */
const FORMATS = { hours: { decimals: 2 }, cost: { decimals: 2, grouping: true } };
const TOTALS = ['bookings', 'people', 'hours', 'cost'] as const;

function formatNumber(value: number | string, key: (typeof TOTALS)[number], locale: string | undefined): string {
  const formats: Record<string, { decimals: number; grouping?: boolean }> = FORMATS;
  const { decimals = 0, grouping = false } = formats[key] ?? {};
  const options = { minimumFractionDigits: decimals, maximumFractionDigits: decimals, useGrouping: grouping };
  return Number(value).toLocaleString(locale, options);
}

app.page('/report', {
  template: 'report.html',
  query: z.object({ month: monthSchema, format: z.enum(['csv', 'md', 'tex']).optional() }),
  async data(ctx) {
    const { month, format } = ctx.query;
    const title = ctx._('Room use in %(month)s', { month: monthName(month, ctx.locale) });
    const usage = usageIn(month);
    const columns = [
      new TextField<Usage>(ctx._('Room'), 'room'),
      new TextField<Usage>(ctx._('Building'), 'building'),
      new IntegerField<Usage>(ctx._('Bookings'), 'bookings', { static: true }),
      new IntegerField<Usage>(ctx._('People'), 'people', { static: true }),
      new FloatField<Usage>(ctx._('Hours'), 'hours', { static: true, ...FORMATS.hours }),
      new DecimalField<Usage>(ctx._('Cost (€)'), 'cost', { static: true, ...FORMATS.cost }),
    ];
    const summary = new TableForm<Usage>(title, columns, { totals: TOTALS }).load(usage);

    if (format) {
      const rows = usage.map((row) => [
        row.room,
        row.building,
        ...TOTALS.map((key) => formatNumber(row[key], key, ctx.locale)),
      ]);
      const sums = TOTALS.map((key) => formatNumber(summary.table.exactTotal(key), key, ctx.locale));
      const table = Table.fromRows([...rows, [ctx._('Total'), '', ...sums]], {
        header: columns.map(({ label }) => label),
        align: ['left', 'left', ...TOTALS.map(() => 'right' as const)],
        caption: title,
      });
      await ctx.sendDownload(WRITERS[format](table, getCsvDelimiter(ctx)), { filename: `room-use-${month}.${format}` });
    }
    return { title, summary, usage };
  },
});
