import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { MaybePromise } from '../../text/maybe-promise.js';
import type { Flash } from '../sessions/flashes.js';
import type { RoutedContext } from './context.js';
import type { AppTypes, PageUser } from './page-user.js';
import type { Params } from './router/pattern.js';

type Empty = Record<never, never>;

/** `ctx.query` on a page without a schema. */
export type PlainQuery = Readonly<Record<string, string | undefined>>;

/** What a hook's result leaves for the page. A `Response` ends the request instead. */
export type Given<Result> = [Names<Result>] extends [never] ? Empty : Names<Result>;

type Names<Result> = Exclude<Extract<Awaited<Result>, object>, Response>;

/** What the hooks of a page are given. Name only the session to write a function that any page can call. */
export interface PageContext<
  Session extends object = Record<string, unknown>,
  Parameters extends Readonly<Record<string, string>> = Readonly<Record<string, string>>,
  Query = unknown,
  Access = unknown,
  State = unknown,
  IsPublic extends boolean = boolean,
> extends RoutedContext<Session> {
  readonly user: PageUser<IsPublic> & PageUser;
  readonly params: Parameters;
  readonly query: Query;
  readonly access: Access;
  readonly state: State;
}

type ContextOf<
  Session extends object,
  Pattern extends string,
  Query,
  Guarded,
  Begun,
  IsPublic extends boolean,
> = PageContext<Session, Params<Pattern>, Query, Given<Guarded>, Given<Begun>, IsPublic>;

/** A page. TypeScript infers from top to bottom, so write `guard` and `state` before the functions that use them. */
export interface PageOptions<
  Session extends object,
  Pattern extends string,
  Query,
  Guarded,
  Begun,
  Data,
  Action extends string,
  IsPublic extends boolean = false,
> {
  /** With `createAuth`, a page needs sign-in unless this is true. */
  readonly public?: IsPublic;
  /** A schema for `ctx.query`. An address that fails it is answered 400. */
  readonly query?: StandardSchemaV1<unknown, Query>;
  /** Runs first on every request for the page. What it returns is `ctx.access`. */
  readonly guard?: (ctx: ContextOf<Session, Pattern, NoInfer<Query>, Empty, Empty, NoInfer<IsPublic>>) => Guarded;
  /** Runs when a visit begins. What it returns is `ctx.state`, which the form's inputs write. */
  readonly state?: (ctx: ContextOf<Session, Pattern, NoInfer<Query>, Guarded, Empty, NoInfer<IsPublic>>) => Begun;
  /** Runs at each drawing. What it returns is never stored. */
  readonly data?: (ctx: ContextOf<Session, Pattern, NoInfer<Query>, Guarded, Begun, NoInfer<IsPublic>>) => Data;
  /** The template's name, or a function that gives it. */
  readonly template?:
    | string
    | ((ctx: ContextOf<Session, Pattern, NoInfer<Query>, Guarded, Begun, NoInfer<IsPublic>>) => MaybePromise<string>);
  /** Runs before a live form is drawn again, with the name of the control that changed. */
  readonly changed?: (
    ctx: ContextOf<Session, Pattern, NoInfer<Query>, Guarded, Begun, NoInfer<IsPublic>>,
    path: string,
  ) => unknown;
  /** One for each button, by name. The button `remove:3` runs `remove` with `'3'`. */
  readonly actions?: {
    readonly [Name in Action]: (
      ctx: ContextOf<Session, Pattern, NoInfer<Query>, Guarded, Begun, NoInfer<IsPublic>>,
      argument: string,
    ) => unknown;
  };
}

/** A page needs a template, unless its `data` answers by itself. */
export type HasAnswer<Data> = ({ readonly template: unknown } | { readonly data: unknown }) &
  ([Names<Data>] extends [never] ? unknown : { readonly template: unknown });

/** The names that every page's template sees. */
export interface CommonNames<Session, Parameters, Query> {
  readonly session: Partial<Session>;
  readonly params: Parameters;
  readonly query: Query;
  readonly url: (pattern: string, values?: object) => string;
  readonly flashes: readonly Flash[];
  readonly nonce: string;
  /** Of this request, to compare with what `url` gives. */
  readonly path: string;
  readonly language: string | null;
  readonly locale: string | null;
}

/** Templates see `user` only in an application with `createAuth`. */
export type UserName<IsPublic extends boolean> = 'user' extends keyof AppTypes
  ? { readonly user: PageUser<IsPublic> }
  : unknown;

/** A page that has been registered. Its type says what the template sees, which `albatross check` reads. */
export interface RoutedPage<Pattern extends string, Common, Access, Data, State, Action extends string> {
  readonly pattern: Pattern;
  /** Never set. Of two names alike, the later kind hides the earlier. */
  readonly types?: { common: Common; access: Access; data: Data; state: State; action: Action };
}

type AnyHook<Rest extends unknown[] = []> = (ctx: RoutedContext, ...rest: Rest) => unknown;

/** A page as the run sequence sees it. */
export interface PageDefinition {
  readonly template?: string | AnyHook;
  readonly public?: boolean;
  readonly query?: StandardSchemaV1;
  readonly guard?: AnyHook;
  readonly state?: AnyHook;
  readonly data?: AnyHook;
  readonly changed?: AnyHook<[path: string]>;
  readonly actions?: Readonly<Record<string, AnyHook<[argument: string]>>>;
}
