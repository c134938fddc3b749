export type PageName = string | number;

/** The hooks of a page: methods of a page object, or exports of a page module. Any of them may be async. */
export interface Hooks<Context = unknown> {
  /** On arrival, with the extra arguments of `setPage` or `pushPage`. */
  pageEnter?(ctx: Context, ...args: unknown[]): unknown;
  /** After the request has been merged, on the page that was current when it came in. */
  pageProcess?(ctx: Context): unknown;
  /** Draws the page that is current after processing. Only a random-access page may do without. */
  pageDisplay?(ctx: Context): unknown;
  /** On departure through `setPage` or `popPage`. */
  pageLeave?(ctx: Context): unknown;
}

export const HOOKS = ['pageEnter', 'pageProcess', 'pageDisplay', 'pageLeave'] as const;

export const hasHooks = (page: unknown): boolean =>
  HOOKS.some((hook) => typeof (page as Hooks | null | undefined)?.[hook] === 'function');
