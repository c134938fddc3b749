import type { CalendarDate } from 'albatross-ts/calendar';
import { type Content, tags } from 'albatross-ts/html';
import { z } from 'zod';
import { bookingsInMonth } from '../model/bookings.ts';
import { firstOf, monthSchema, today } from '../model/dates.ts';
import { app } from '../site.ts';

const { a, span } = tags;
const SHOWN_PER_DAY = 3;

app.page('/month', {
  template: 'month.html',
  query: z.object({ month: monthSchema }),
  data(ctx) {
    const inMonth = bookingsInMonth(ctx.query.month);

    function notes(date: CalendarDate): Content {
      const bookings = inMonth.filter(({ day }) => date.equals(day));
      const entries = bookings.slice(0, SHOWN_PER_DAY).map(({ id, starts, title, room }) => {
        const href = ctx.url('/bookings/:id', { id, next: ctx.currentUrl() });
        return a({ href, class: 'entry', title: `${title}, ${room}` }, span(starts), ' ', title);
      });
      const count = bookings.length - entries.length;
      const more = ctx.ngettext('%(count)d more', '%(count)d more', count, { count });
      return [
        date.equals(today()) && span({ class: 'today' }, ctx._('Today')),
        entries,
        count > 0 && a({ href: ctx.url('/', { from: String(date) }), class: 'more' }, more),
      ];
    }
    return { first: firstOf(ctx.query.month), notes };
  },
});
