import type { Grid } from '../grid.js';
import type { ColumnFormat, OwnValue } from '../model.js';

/** What a reader found, before it is known where the table is in it. */
export interface Sheet extends Grid {
  /** How many rows the source itself marks as the header. */
  readonly headerRows?: number | undefined;
  /** Whether a row's length is how it was written, so that a short one says something. */
  readonly delimited?: boolean;
  readonly formatAt?: (row: number, column: number) => ColumnFormat | undefined;
  readonly valueAt?: (row: number, column: number) => OwnValue | undefined;
  readonly caption?: string | undefined;
}
