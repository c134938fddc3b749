import {
  asFloat,
  asIndex,
  asText,
  call,
  checkCharacters,
  declaredType,
  entriesOf,
  isDict,
  isNone,
  isNumber,
  isText,
  makeTuple,
  PyTypeError,
  RecursionError,
  rejectPromise,
  repr,
  sortItems,
  toList,
  truthy,
  typeName,
  ValueError,
} from '../../values/index.js';

/** As deep as Python's default recursion limit lets it go. */
export const MOST_LEVELS = 1000;

export const ENCODER_PARAMETERS =
  '*, skipkeys=, ensure_ascii=, check_circular=, allow_nan=, indent=, separators=, default=, sort_keys=';

function indentOf(indent: unknown): string | undefined {
  if (isNone(indent)) return undefined;
  if (isText(indent)) return indent.toString();
  checkCharacters(asIndex(indent));
  return ' '.repeat(Math.max(0, asIndex(indent)));
}

const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** `json.dumps`. The options are those of ENCODER_PARAMETERS, in order. */
export function encodeJson(root: unknown, ...options: unknown[]): string {
  const [skipKeys = false, ensureAscii = true, , allowNan = true, indentation, separators, fallback, sortKeys = false] =
    options;
  const indent = indentOf(indentation);
  const [comma, colon] = isNone(separators)
    ? [indent === undefined ? ', ' : ',', ': ']
    : toList(separators).map((separator) => asText(separator, 'a separator'));
  if (colon === undefined) throw new ValueError('separators must be a pair: (item_separator, key_separator)');
  const open = new Set<unknown>();

  const quote = (text: string): string =>
    truthy(ensureAscii) ? JSON.stringify(text).replace(/[^ -~]/g, escapeUnit) : JSON.stringify(text);

  function scalar(value: unknown): string | undefined {
    if (isNone(value) || typeof value === 'boolean') return String(value ?? null);
    if (!isNumber(value)) return undefined;
    if (typeof value === 'bigint' || Number.isFinite(asFloat(value))) return repr(value);
    if (!truthy(allowNan)) throw new ValueError('Out of range float values are not JSON compliant');
    return String(value);
  }

  function bracket(brackets: string, items: string[], margin: string): string {
    if (items.length === 0 || indent === undefined) return brackets[0] + items.join(comma) + brackets[1];
    const inner = `\n${margin}${indent}`;
    return `${brackets[0]}${inner}${items.join(comma + inner)}\n${margin}${brackets[1]}`;
  }

  function container(value: unknown, margin: string): string {
    const deeper = margin + (indent ?? '');
    if (Array.isArray(value))
      return bracket(
        '[]',
        Array.from(value, (item) => encode(item, deeper)),
        margin,
      );
    if (!isDict(value)) return encode(substitute(value, fallback), margin);
    const entries: unknown[][] = Array.from(entriesOf(value), makeTuple);
    const members = (truthy(sortKeys) ? sortItems(entries) : entries).flatMap(([key, item]) => {
      const name = isText(key) ? key.toString() : scalar(key);
      if (name !== undefined) return [quote(name) + colon + encode(item, deeper)];
      if (truthy(skipKeys)) return [];
      throw new PyTypeError(`keys must be str, int, float, bool or None, not ${typeName(key)}`);
    });
    return bracket('{}', members, margin);
  }

  function encode(value: unknown, margin: string): string {
    const simple = isText(value) ? quote(value.toString()) : scalar(value);
    if (simple !== undefined) return simple;
    if (open.has(value)) throw new ValueError('Circular reference detected');
    if (open.size >= MOST_LEVELS)
      throw new RecursionError('maximum recursion depth exceeded while encoding a JSON object');
    open.add(rejectPromise(value));
    const text = container(value, margin);
    open.delete(value);
    return text;
  }

  return encode(root, '');
}

/** What to write for a value that JSON has no form for. A host object may say so itself, with `toJSON`. */
function substitute(value: unknown, fallback: unknown): unknown {
  if (!isNone(fallback)) return call(fallback, value);
  const host = value as { toJSON?: () => unknown };
  if (typeof host.toJSON === 'function' && !declaredType(host)) return host.toJSON();
  throw new PyTypeError(`Object of type ${typeName(value).split('.').at(-1)} is not JSON serializable`);
}
