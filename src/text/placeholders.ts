import { memoizeText } from './memoize-text.js';

/** Names are at the odd indexes. */
const splitPlaceholders = memoizeText((text): readonly string[] => text.split(/\{(\w+)\}/));

/** Replaces each `{name}` in `text` with `values[name]`. Unknown placeholders are left unchanged. */
export function fillPlaceholders(text: string, values: Readonly<Record<string, unknown>>): string {
  const parts = splitPlaceholders(text);
  let result = parts[0] as string;
  for (let index = 1; index < parts.length; index += 2) {
    const name = parts[index] as string;
    result += (Object.hasOwn(values, name) ? String(values[name]) : `{${name}}`) + parts[index + 1];
  }
  return result;
}
