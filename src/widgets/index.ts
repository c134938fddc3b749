import { CalendarTag } from './calendar.js';
import { TableTag } from './table.js';

export { type ListPage, listFor } from './list/list.js';
export type {
  DateRange,
  ListAction,
  ListColumn,
  ListFilter,
  ListOptions,
  ListQuery,
  ListSelection,
  RowKey,
} from './list/types.js';
export { CalendarTag, TableTag };
