// Tables that were printed for the eye: pasted from a database console, or lined up with spaces.
import { counted, quoted } from '../../model.js';
import type { Table } from '../../table.js';
import { guessDelimiter, sampleOf } from '../delimited/delimiter.js';
import { badData, note, type ReadOptions } from '../options.js';
import { shapeTable } from '../shape.js';
import { alignedCells } from './aligned.js';
import { ruledTable } from './ruled.js';

const SAMPLE_LENGTH = 32_768;

/** Text copied from a web page has non-breaking spaces for its padding. */
const linesOf = (text: string): string[] =>
  text.split(/\r\n?|\n/).map((line) => line.replace(/[ \u00a0]{2,}/g, (gap) => ' '.repeat(gap.length)).trimEnd());

/** `named` says that the file's name claims it is delimited. */
export function isPrinted(text: string, named: boolean): boolean {
  const lines = linesOf(text.slice(0, SAMPLE_LENGTH));
  if (text.length > SAMPLE_LENGTH) lines.pop();
  const sample = sampleOf(lines.join('\n')).filter(Boolean);
  const { delimiter, rows } = guessDelimiter(sample);
  const throughout = rows === sample.length;
  const ruled = throughout && delimiter !== '|' ? undefined : ruledTable(lines);
  // A rule within a cell, or under a title, leaves most of the lines out.
  if (ruled)
    return (
      delimiter === '|' ||
      rows * 2 <= sample.length ||
      !ruled.leftOut.some((line) => line.includes(delimiter)) ||
      /^\s*(?:\S*[>#] )?select /im.test(ruled.leftOut.join('\n'))
    );
  if (throughout || sample.some((line) => line.includes('\t')) || lines.some((line) => line.startsWith('"')))
    return false;
  const cells = alignedCells(lines, !named);
  // Fields that are padded as well as delimited have the delimiter at their edge.
  const delimits = (cell: string): boolean => cell.startsWith(delimiter) || cell.endsWith(delimiter);
  const header = cells?.find((row) => row.length > 1);
  return (
    header !== undefined &&
    !header.some((cell) => cell.includes(delimiter)) &&
    !cells?.some((row) => row.length > 1 && row.some(delimits))
  );
}

export function readPrinted(text: string, options: ReadOptions): Table {
  const lines = linesOf(text);
  const ruled = ruledTable(lines);
  if (ruled) {
    const [first] = ruled.leftOut;
    if (first) note(options, `left out ${counted(ruled.leftOut.length, 'line')} around the table (${quoted(first)})`);
    return shapeTable({ cells: ruled.cells, spans: [], headerRows: ruled.headerRows }, options);
  }
  const cells = alignedCells(lines, true, options.skip);
  if (!cells)
    throw badData(options, 'the lines do not form columns all the way down; use --delimiter, or --skip for a title');
  if (options.from === undefined)
    note(options, 'read as columns lined up with spaces; --delimiter none reads one column');
  return shapeTable({ cells, spans: [], delimited: true }, options);
}
