import { ApplicationError, UserError } from '../../../errors/classes.js';
import { decodePath } from '../../../http/encoding.js';
import { createMessage } from '../../../i18n/create-message.js';
import { DOT_SEGMENT, parsePattern } from './pattern.js';

interface Entry<Target> {
  readonly pattern: string;
  readonly names: readonly string[];
  readonly target: Target;
  readonly isDefault: boolean;
}

class Node<Target> {
  readonly literals = new Map<string, Node<Target>>();
  param: Node<Target> | undefined;
  rest: Node<Target> | undefined;
  readonly methods = new Map<string, Entry<Target>>();
}

export interface Match<Target> {
  readonly target: Target;
  readonly params: Record<string, string>;
}

export class MethodNotAllowed extends UserError {
  readonly allowed: readonly string[];

  constructor(method: string, allowed: readonly string[]) {
    super('bad-request', createMessage('error.methodNotAllowed', { method }), { status: 405 });
    this.allowed = allowed;
  }
}

export const malformed = (): UserError => new UserError('bad-request', createMessage('error.malformedUrl'));

function decodeSegment(segment: string): string {
  const text = decodePath(segment);
  if (text === undefined || text.includes('\0') || text === '.' || text === '..') throw malformed();
  return text;
}

/** A tree of segments, so that the time to match depends on the path and not on the number of patterns. */
export class Router<Target> {
  readonly #root = new Node<Target>();

  /** A default target yields to another with the same pattern, whichever is added first. */
  add(methods: readonly string[], pattern: string, target: Target, isDefault = false): void {
    const segments = parsePattern(pattern);
    let node = this.#root;
    for (const { kind, text } of segments) {
      const next = (kind === 'literal' ? node.literals.get(text) : node[kind]) ?? new Node<Target>();
      if (kind === 'literal') node.literals.set(text, next);
      else node[kind] = next;
      node = next;
    }
    for (const method of methods) {
      const earlier = node.methods.get(method);
      if (earlier === undefined || earlier.isDefault !== isDefault) continue;
      const twin = earlier.pattern === pattern ? '' : `, as "${earlier.pattern}"`;
      throw new ApplicationError('bad-argument', `${method} "${pattern}" has been registered already${twin}`);
    }
    const names = segments.flatMap(({ kind, text }) => (kind === 'literal' ? [] : [text]));
    for (const method of methods)
      if (!isDefault || !node.methods.has(method)) node.methods.set(method, { pattern, names, target, isDefault });
  }

  /** The best match, or else the methods that the path does take. */
  find(method: string, path: string): Match<Target> | string[] {
    const segments = path.slice(1).split('/').map(decodeSegment);
    const allowed: string[] = [];
    const values: string[] = [];

    const arrive = ({ methods }: Node<Target>): Entry<Target> | undefined => {
      const entry = methods.get(method) ?? (method === 'HEAD' ? methods.get('GET') : undefined);
      if (!entry) allowed.push(...methods.keys());
      return entry;
    };
    const walk = (node: Node<Target>, at: number, count: number): Entry<Target> | undefined => {
      const segment = segments[at];
      if (segment === undefined) return arrive(node);
      const literal = node.literals.get(segment);
      let entry = literal && walk(literal, at + 1, count);
      if (!entry && node.param && segment !== '') {
        values[count] = segment;
        entry = walk(node.param, at + 1, count + 1);
      }
      if (entry || !node.rest) return entry;
      values[count] = segments.slice(at).join('/');
      if (DOT_SEGMENT.test(values[count])) throw malformed();
      return arrive(node.rest);
    };

    const entry = walk(this.#root, 0, 0);
    if (!entry) return [...new Set(allowed.includes('GET') ? [...allowed, 'HEAD'] : allowed)].sort();
    const params: Record<string, string> = {};
    for (const [index, name] of entry.names.entries()) params[name] = values[index] as string;
    return { target: entry.target, params };
  }
}
