import { Stylesheet } from '../app/core/stylesheet.js';

/** The build fills this in from `styles/theme.css`. */
declare const THEME_CSS_TEXT: string;

export const THEME_STYLESHEET = new Stylesheet('theme', THEME_CSS_TEXT);
