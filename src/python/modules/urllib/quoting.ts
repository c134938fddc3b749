import {
  asIndex,
  asText,
  type Body,
  call,
  Dict,
  decode,
  encode,
  entriesOf,
  isDict,
  isNone,
  isText,
  latin1Of,
  makeBytes,
  makeTuple,
  PyTypeError,
  repr,
  str,
  type Tuple,
  toList,
  truthy,
  ValueError,
} from '../../values/index.js';

const isStringLike = (value: unknown): boolean => isText(value) || value instanceof Uint8Array;

/** One character for each byte of the value. */
function octetsOf(value: unknown, encoding?: unknown, errors?: unknown): string {
  if (value instanceof Uint8Array) return latin1Of(value);
  if (!isText(value)) throw new PyTypeError('quote_from_bytes() expected bytes');
  return latin1Of(encode(value.toString(), str(encoding ?? 'utf-8'), str(errors ?? 'strict')));
}

export function quote(value: unknown, safe: unknown = '/', encoding?: unknown, errors?: unknown): string {
  const kept = octetsOf(safe);
  return octetsOf(value, encoding, errors).replace(/[^\w.~-]/g, (octet) =>
    octet < '\x80' && kept.includes(octet)
      ? octet
      : `%${octet.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );
}

const quotePlus = (value: unknown, safe: unknown = '', encoding?: unknown, errors?: unknown): string =>
  quote(value, `${octetsOf(safe)} `, encoding, errors).replaceAll(' ', '+');

const unescapedBytes = (octets: string): Uint8Array =>
  makeBytes(octets.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16))));

function unquote(value: unknown, encoding?: unknown, errors?: unknown): string {
  const read = (octets: string): string =>
    decode(unescapedBytes(octets), str(encoding ?? 'utf-8'), str(errors ?? 'replace'));
  if (value instanceof Uint8Array) return read(latin1Of(value));
  const text = asText(value, 'unquote() argument');
  return text.includes('%') ? text.replace(/[^\x80-\uffff]+/g, read) : text;
}

const unquotePlus = (value: unknown, encoding?: unknown, errors?: unknown): string =>
  unquote(asText(value, 'unquote_plus() argument').replaceAll('+', ' '), encoding, errors);

function urlencode(
  query: unknown,
  ...[expands = false, safe = '', encoding = null, errors = null, via]: unknown[]
): string {
  const pairs = isDict(query) ? Array.from(entriesOf(query)) : query;
  if (!Array.isArray(pairs) || !pairs.every((pair) => Array.isArray(pair) && pair.length === 2)) {
    throw new PyTypeError('not a valid non-string sequence or mapping object');
  }
  const quoted = (value: unknown): string => {
    const given = value instanceof Uint8Array ? value : str(value);
    return via === undefined ? quotePlus(given, safe, encoding, errors) : str(call(via, given, safe, encoding, errors));
  };
  const isSeveral = (value: unknown): boolean =>
    truthy(expands) && !isStringLike(value) && (isDict(value) || Symbol.iterator in Object(value));
  return pairs
    .flatMap(([key, value]) =>
      (isSeveral(value) ? toList(value) : [value]).map((item) => `${quoted(key)}=${quoted(item)}`),
    )
    .join('&');
}

const QUERY_PARAMETERS = '(qs, keep_blank_values=, strict_parsing=, encoding=, errors=, max_num_fields=, separator=)';

function parseQuery(query: unknown, ...options: unknown[]): Tuple<string>[] {
  const [keepsBlanks = false, strict = false, encoding, errors, mostFields, separator = '&'] = options;
  if (!isText(separator) || separator === '') throw new ValueError('Separator must be of type string or bytes.');
  const text = asText(query ?? '', 'the query');
  const fields = text === '' ? [] : text.split(separator.toString());
  if (!isNone(mostFields) && fields.length > asIndex(mostFields)) throw new ValueError('Max number of fields exceeded');
  return fields.flatMap((field) => {
    const [name, ...rest] = field.split('=');
    if (rest.length === 0 && truthy(strict)) throw new ValueError(`bad query field: ${repr(field)}`);
    const value = rest.join('=');
    if (field === '' || (value === '' && !truthy(keepsBlanks))) return [];
    return [makeTuple([name, value].map((part) => unquotePlus(part, encoding, errors)))];
  });
}

function groupQuery(query: unknown, ...options: unknown[]): Dict {
  const grouped = new Dict();
  for (const [name, value] of parseQuery(query, ...options)) {
    if (!grouped.has(name)) grouped.set(name, []);
    (grouped.get(name) as unknown[]).push(value);
  }
  return grouped;
}

export function quotingFunctions(): Record<string, Body> {
  return {
    'quote(string, safe=, encoding=, errors=)': quote,
    'quote_from_bytes(bs, safe=)': quote,
    'quote_plus(string, safe=, encoding=, errors=)': quotePlus,
    'unquote(string, encoding=, errors=)': unquote,
    'unquote_plus(string, encoding=, errors=)': unquotePlus,
    'unquote_to_bytes(string)': (value) => unescapedBytes(octetsOf(value)),
    'urlencode(query, doseq=, safe=, encoding=, errors=, quote_via=)': urlencode,
    [`parse_qsl${QUERY_PARAMETERS}`]: parseQuery,
    [`parse_qs${QUERY_PARAMETERS}`]: groupQuery,
  };
}
