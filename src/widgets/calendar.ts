// The full version of the worked example in docs/custom-tags.md.

import { toCalendarDay } from '../calendar/date-values.js';
import { CalendarDate, type DateLike, LocaleTextCalendar, SUNDAY } from '../calendar/index.js';
import { type Content, fragment, markup, tags } from '../html/index.js';
import { EmptyTag, type TemplateContext } from '../template/index.js';
import { getLocale, getTimeZone } from './application.js';

const { td, th, tbody, thead, tr } = tags;
const OWN_ATTRIBUTES = ['year', 'month', 'firstweekday', 'locale', 'notes'];

type Notes = (date: CalendarDate) => Content;

function drawMonth(calendar: LocaleTextCalendar, year: number, month: number, notes: Notes): string {
  const dayCell = (day: number): Content => {
    const note = day > 0 && String(fragment(notes(new CalendarDate(year, month, day))));
    return td(day > 0 && day, note && tags.div({ class: 'notes' }, markup(note)));
  };
  const headings = Array.from(calendar.iterWeekdays(), (weekday) =>
    th({ scope: 'col', abbr: calendar.names.dayName[weekday] }, calendar.formatWeekday(weekday, 2).trim()),
  );
  const weeks = calendar
    .monthDaysCalendar(year, month)
    .map((week) => `<tr align="right">${week.map(dayCell).join('')}</tr>`);
  const title = th({ colspan: 7 }, calendar.formatMonthName(year, month, 0));
  return `${thead(tr(title), tr(headings))}${tbody(markup(weeks.join('')))}`;
}

/**
 * Draws a month as a table. Its own attributes are expressions; any others go on the `table` element.
 *
 * @example <alx-calendar year="2026" month="shown" notes="bookings" class="month">
 */
export class CalendarTag extends EmptyTag {
  static override readonly name = 'alx-calendar';

  override toHtml(ctx: TemplateContext): void {
    this.#write(
      ctx,
      OWN_ATTRIBUTES.map((name) => this.#evaluate(ctx, name)),
    );
  }

  override async toHtmlAsync(ctx: TemplateContext): Promise<void> {
    this.#write(ctx, await Promise.all(OWN_ATTRIBUTES.map(async (name) => this.#evaluate(ctx, name))));
  }

  #evaluate(ctx: TemplateContext, name: string): unknown {
    if (!this.hasAttrib(name)) return undefined;
    return ctx.evalExpr(this.getAttrib(name) || this.raiseError(`"${name}" needs an expression`));
  }

  #write(ctx: TemplateContext, values: unknown[]): void {
    const promised = values.findIndex((value) => value instanceof Promise);
    if (promised >= 0) {
      // Nobody will await them now, and a rejection without a handler would end the process.
      Promise.allSettled(values);
      this.raiseError(`"${OWN_ATTRIBUTES[promised]}" is a promise; render with renderAsync() or stream()`);
    }
    const [year, month, firstWeekday, locale, notes] = values;
    const timeZone = getTimeZone(ctx);
    const today = Temporal.Instant.fromEpochMilliseconds(Date.now()).toZonedDateTimeISO(timeZone);
    const names = String(locale || getLocale(ctx) || 'C');
    const calendar = new LocaleTextCalendar(this.#number('firstweekday', firstWeekday, SUNDAY), names);
    const rows = drawMonth(
      calendar,
      this.#number('year', year, today.year),
      this.#number('month', month, today.month),
      this.#notes(notes, timeZone),
    );
    ctx.writeContent('<table');
    this.writeAttribsExcept(ctx, ...OWN_ATTRIBUTES);
    ctx.writeContent(`>${rows}</table>`);
  }

  /** Form fields arrive as text, so digits count as a number and a blank as no value. */
  #number(name: string, value: unknown, fallback: number): number {
    const text = String(value ?? '').trim();
    if (text === '') return fallback;
    return /^-?\d+$/.test(text) ? Number(text) : this.raiseError(`"${name}" must be a whole number, not "${text}"`);
  }

  #notes(source: unknown, timeZone: string): Notes {
    if (source === undefined || source === null) return () => undefined;
    if (typeof source === 'function') return (date) => source(date);
    if (typeof source !== 'object' || Array.isArray(source)) {
      this.raiseError('"notes" must be a function of the date, or a mapping whose keys are dates such as "2026-04-03"');
    }
    const entries: [unknown, Content][] = source instanceof Map ? [...source] : Object.entries(source);
    const byDate = new Map<string, Content[]>();
    for (const [key, note] of entries) {
      const date = String(toCalendarDay(key, timeZone) ?? CalendarDate.from(key as DateLike));
      byDate.set(date, [...(byDate.get(date) ?? []), note]);
    }
    return (date) => byDate.get(String(date));
  }
}
