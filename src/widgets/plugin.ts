import type { PagePlugin } from '../app/core/plugin.js';
import { CalendarTag } from './calendar.js';
import { mergeSelections } from './list/selection/merge.js';
import { getRequestedUrl } from './list/selection/navigation.js';
import { LIST_STYLES } from './list/style.js';
import { LIST_TAGS } from './list/tags.js';
import { TABLE_STYLES, TableTag } from './table.js';

/** Connects the list, calendar and table tags to `createApp`. */
export const widgetsPlugin: PagePlugin = {
  tags: [CalendarTag, TableTag, ...LIST_TAGS],
  stylesheets: [LIST_STYLES, TABLE_STYLES],
  getRequestedUrl,
  completeBinding: (_state, ctx) => mergeSelections(ctx),
};
