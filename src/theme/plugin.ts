import type { PagePlugin } from '../app/core/plugin.js';
import { CHART_STYLESHEET } from './chart/stylesheet.js';
import { ChartTag } from './chart/tag.js';
import { THEME_STYLESHEET } from './stylesheet.js';
import { LAYOUT_TAGS } from './tags.js';

/** Connects the layout and charts to `createApp`. */
export const themePlugin: PagePlugin = {
  tags: [...LAYOUT_TAGS, ChartTag],
  stylesheets: [THEME_STYLESHEET, CHART_STYLESHEET],
};
