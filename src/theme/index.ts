export { addTheme, type ThemeOptions } from './add-theme.js';
export { ChartTag } from './chart/tag.js';
export type { ThemeLink, ThemeLinks } from './settings.js';
