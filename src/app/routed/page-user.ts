/** `albatross-ts/auth` adds `user` to this interface, which gives `ctx.user` and the templates' `user` their type. */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be augmented
export interface AppTypes {}

/** The type of `ctx.user`. Only a public page runs without a user. */
export type PageUser<IsPublic extends boolean = true> = AppTypes extends { user: infer User }
  ? IsPublic extends true
    ? User | null
    : User
  : null;
