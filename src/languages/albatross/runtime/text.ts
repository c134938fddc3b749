import { strftimeLocal } from '../../../python/modules/index.js';
import { isNone, str, str2 } from '../../../python/values/index.js';
import { Markup } from '../../../text/markup.js';

/** Python's `str`, which leaves trusted markup trusted. */
export const python3Text = (value: unknown): string | Markup => (value instanceof Markup ? value : str(value));

export const python2Text = (value: unknown): string | Markup => (value instanceof Markup ? value : str2(value));

/** For `<al-value date>`. */
export const dateText = (format: string, time: unknown): string | null =>
  isNone(time) ? null : strftimeLocal(format, time);
