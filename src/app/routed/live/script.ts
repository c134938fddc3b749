/** The build fills this in from `browser/`. */
declare const LIVE_SCRIPT_TEXT: string;

export const SCRIPT = LIVE_SCRIPT_TEXT;
