// Patterns such as `/claims/:id` and `/files/*path`.
import { ApplicationError } from '../../../errors/classes.js';

type NameIn<Segment extends string> = Segment extends `${':' | '*'}${infer Name}`
  ? Name extends ''
    ? '*'
    : Name
  : never;

export type ParamNames<Pattern extends string> = Pattern extends `${infer Path}#${string}`
  ? ParamNames<Path>
  : Pattern extends `${infer First}/${infer Rest}`
    ? NameIn<First> | ParamNames<Rest>
    : NameIn<Pattern>;

/** The parameters of a pattern, decoded. */
export type Params<Pattern extends string> = string extends Pattern
  ? Readonly<Record<string, string>>
  : { readonly [Name in ParamNames<Pattern>]: string };

export interface Segment {
  readonly kind: 'literal' | 'param' | 'rest';
  /** A literal's text, or a parameter's name. */
  readonly text: string;
}

const PARAMETER = /^(?::[A-Za-z_]\w*|\*(?:[A-Za-z_]\w*)?)$/;
export const DOT_SEGMENT = /(?:^|[/\\])\.\.?(?:[/\\]|$)/;

export const badPattern = (pattern: unknown, fault: string): ApplicationError =>
  new ApplicationError('bad-argument', `The pattern ${JSON.stringify(pattern)} ${fault}`);

export function parsePattern(pattern: string): Segment[] {
  if (typeof pattern !== 'string' || !/^\/(?!\/)/.test(pattern)) throw badPattern(pattern, 'must start with one "/"');
  if (/[?#]/.test(pattern)) throw badPattern(pattern, 'must be a path, without "?" or "#"');
  const parts = pattern.slice(1).split('/');
  const names = new Set<string>();
  return parts.map((part, index) => {
    if (!/^[:*]/.test(part)) return { kind: 'literal', text: part };
    if (!PARAMETER.test(part)) throw badPattern(pattern, `has "${part}"; a parameter is a whole segment, such as :id`);
    if (part[0] === '*' && index < parts.length - 1) throw badPattern(pattern, `goes on after "${part}"`);
    const name = part.slice(1) || '*';
    if (names.has(name)) throw badPattern(pattern, `has two parameters named "${name}"`);
    names.add(name);
    return { kind: part[0] === '*' ? 'rest' : 'param', text: name };
  });
}
