import type { User } from './user.js';

declare module '../app/routed/page-user.js' {
  interface AppTypes {
    user: User;
  }
}

export type { DatabaseSource } from '../database/database.js';
export type { NewUser, UserChanges } from './accounts.js';
export type { Auth } from './auth.js';
export { type AuthOptions, createAuth } from './create-auth.js';
export type { Identity } from './identities.js';
export type { AuthEmail } from './password-links.js';
export { ARGON2_HASHER, type PasswordHasher } from './passwords.js';
export type { ProviderOptions } from './provider-client.js';
export type { ThrottleOptions } from './throttle.js';
export type { User, UserRecord, UserStore, UserValues } from './user.js';
