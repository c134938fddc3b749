// What the program tells the checker about its templates.
import { memberIn } from '../types/attributes.js';
import {
  anyOf,
  isUnknown,
  type Member,
  type Members,
  type Span,
  type Type,
  UNKNOWN,
  withoutNone,
} from '../types/type.js';

/** A page of `createApp`. */
export interface Page {
  readonly state: Members;
  readonly actions: Members;
}

/** A place that runs a template, with the names that it gives. */
export interface Site {
  readonly template: string;
  readonly names: Members;
  /** Undefined when nothing is known to run the template. */
  readonly origin?: Span | undefined;
  readonly page?: Page | undefined;
  /** The code chooses among templates, perhaps by the very values that they read. */
  readonly isOneOfSeveral?: boolean | undefined;
  /** Templates that the same function runs first, whose variables and macros are still there. */
  readonly earlier?: readonly string[] | undefined;
}

export interface Route {
  readonly origin: Span;
  readonly page?: Page | undefined;
}

/** What holds for every template of the program. */
export interface Surroundings {
  readonly globals: Members;
  readonly routes: ReadonlyMap<string, Route>;
  /** False if some pattern is computed. */
  readonly areRoutesKnown: boolean;
  /** The paths of the admin's resources. Any pattern under one is accepted, whatever it names its parameters. */
  readonly adminPaths: readonly string[];
  /** Names that some code sets in the locals, and that may therefore be there whatever the types say. */
  readonly setLocals: ReadonlySet<string>;
  /** The short strings in the code. It may read a field or a button by such a name. */
  readonly strings: ReadonlySet<string>;
  /** The buttons that `reqEquals` and `reqArgument` ask for. */
  readonly buttons: ReadonlyMap<string, Span>;
}

/** A page's `url`. Each walk puts its own in the place of this. */
export const URL_FUNCTION: Member = { name: 'url', type: UNKNOWN };

export const NO_NAMES: Members = { label: () => 'nothing', names: () => [], get: () => undefined };
export const ANY_NAMES: Members = { ...NO_NAMES, others: UNKNOWN };

/** Namespaces that are searched in order. */
export function layered(...layers: Members[]): Members {
  return {
    label: () => 'the data',
    names: () => [...new Set(layers.flatMap((layer) => layer.names()))],
    get: (name) => layers.reduce<Member | undefined>((found, layer) => found ?? memberIn(layer, name), undefined),
    others: layers.some(({ others }) => others) ? UNKNOWN : undefined,
  };
}

/** Namespaces of which any one may be meant. */
export function alternatives(layers: readonly Members[]): Members {
  const get = (name: string): Member | undefined => {
    const found = layers.flatMap((layer) => layer.get(name) ?? []);
    if (found.length === 0 || layers.length === 1) return found[0];
    return {
      name,
      type: anyOf(...found.map(({ type }) => type)),
      declarations: () => found.flatMap((member) => member.declarations?.() ?? []),
      documentation: found[0]?.documentation,
    };
  };
  return { ...layered(...layers), get };
}

/** The names that a value gives when it is the data of a template. */
export function namesOfData(data: Type): Members {
  if (isUnknown(data)) return ANY_NAMES;
  return alternatives(withoutNone(data).arms.map(({ kind, members }) => (kind === 'object' && members) || ANY_NAMES));
}

export function changeMembers(members: Members, change: (member: Member) => Member): Members {
  const get = (name: string): Member | undefined => {
    const member = members.get(name);
    return member && change(member);
  };
  return { ...members, get };
}
