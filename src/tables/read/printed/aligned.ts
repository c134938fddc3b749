// Columns lined up with spaces, as `ps`, `column -t`, R and pandas print them.
import { widest } from '../../model.js';
import { isNumber } from '../../numbers.js';
import { headsValues, isValue, REACH } from '../header.js';
import { cut, fieldsAt, isSpace, type Screen, screenOf } from './columns.js';

type Stretch = [start: number, end: number];

const PADDED = /\S {2,}\S/;
const TITLE_LINES = 5;

/** The stretches of columns in which any line has text. */
function stretchesOf(screens: readonly Screen[]): Stretch[] {
  const used = new Uint8Array(widest(screens) + 1);
  for (const screen of screens)
    for (let column = 0; column < screen.length; column++) if (screen[column] !== ' ') used[column] = 1;
  const stretches: Stretch[] = [];
  for (let start = used.indexOf(1); start >= 0; start = used.indexOf(1, used.indexOf(0, start))) {
    stretches.push([start, used.indexOf(0, start)]);
  }
  return stretches;
}

/** Where each column starts. A gap of one space may also be that between two words of each row. */
function startsOf(screens: readonly Screen[]): number[] {
  const [header = '', ...body] = screens;
  const has = (screen: Screen, [start, end]: Stretch): boolean => cut(screen, start, end).trim() !== '';
  const hasData = (stretch: Stretch): boolean => body.some((screen) => has(screen, stretch));
  const hasValues = ([start, end]: Stretch): boolean => body.every((screen) => isValue(cut(screen, start, end).trim()));
  const columns: Stretch[] = [];
  for (const stretch of stretchesOf(screens)) {
    const [start, end] = stretch;
    const last = columns.at(-1);
    const narrow = last !== undefined && start - last[1] === 1;
    const padded = (screen: Screen): boolean =>
      has(screen, stretch) && has(screen, last as Stretch) && (isSpace(screen, start) || isSpace(screen, start - 2));
    const joins =
      last !== undefined &&
      (has(header, stretch)
        ? narrow && !(hasData(stretch) && (screens.some(padded) || hasValues(stretch) || hasValues(last)))
        : narrow || !hasData(last));
    if (joins) last[1] = end;
    else columns.push(stretch);
  }
  return columns.map(([start]) => start);
}

function splitLines(lines: readonly string[]): string[][] | undefined {
  const readings = [true, false].map((byWidth) => {
    const screens = lines.map((line) => screenOf(line, byWidth));
    const starts = startsOf(screens);
    return screens.map((screen) => fieldsAt(screen, starts));
  });
  const cells = readings.reduce((a, b) => (widest(b) > widest(a) ? b : a));
  const words = lines.map((line) => line.trim().split(/ {2,}/));
  // One cell too long for its column pushes the rest of its row aside, but leaves the gaps.
  const even = words.every((row) => row.length === words[0]?.length);
  const found = even && widest(words) > widest(cells) ? words : cells;
  const full = found.filter((row) => row.filter(Boolean).length > 1).length;
  return full > 1 && full * 2 > found.length && (found[0]?.filter(Boolean).length ?? 0) * 2 >= widest(found)
    ? found
    : undefined;
}

/** Numbers with one space between them, under as many headings. */
function splitAtSpaces(lines: readonly string[]): string[][] | undefined {
  const rows = lines.map((line) => line.trim().split(/ +/));
  const width = rows[0]?.length ?? 0;
  const fits = (row: readonly string[]): boolean =>
    row.length === width && row.slice(width > 2 ? 1 : 0).every((cell) => isNumber(cell) && !/^0\d/.test(cell));
  return width > 1 && rows.length > 2 && rows.slice(1).every(fits) && !rows[0]?.some(isNumber) ? rows : undefined;
}

/** The cells of lines that are lined up, with one cell for each line of a title. `loose` accepts single spaces. */
export function alignedCells(all: readonly string[], loose: boolean, skip?: number): string[][] | undefined {
  const top = skip ?? all.findIndex((line) => PADDED.test(line));
  const title = all.slice(0, Math.max(0, top));
  const from = (first: number): string[][] | undefined => {
    const rest = all.slice(first);
    const lines = rest.filter(Boolean);
    const cells = lines.some((line) => PADDED.test(line))
      ? splitLines(lines)
      : loose
        ? splitAtSpaces(lines)
        : undefined;
    let next = 0;
    return (
      cells && [
        ...all.slice(0, first).map((line) => [line.trim()]),
        ...rest.map((line) => (line ? (cells[next++] as string[]) : [])),
      ]
    );
  };
  if (skip !== undefined) return from(skip);
  const whole = from(0);
  if (top <= 0 || title.filter(Boolean).length > TITLE_LINES) return whole;
  // A header may have no padding of its own, and then fits the columns below it.
  const titled = from(top);
  if (!titled || widest(titled) <= widest(whole ?? [])) return whole;
  // A short line right above text with double spaces may be the heading of one column.
  const isTitle =
    title.includes('') || widest(titled) > 2 || headsValues(titled[top] ?? [], titled.slice(top + 1, top + REACH));
  return isTitle ? titled : whole;
}
