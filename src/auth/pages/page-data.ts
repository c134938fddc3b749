// The names that all built-in templates see, and the errors of their forms.
import { CYCLE } from '../../app/core/request-cycle.js';
import type { Translator } from '../../app/core/translator.js';
import { createTranslator } from '../../app/core/translator.js';
import type { RoutedContext } from '../../app/routed/context.js';
import type { KeyedMessage } from '../../errors/keyed-message.js';
import { createMessage } from '../../i18n/create-message.js';
import { ENGLISH } from '../../i18n/messages/en.js';

/** Why a submission was rejected: a message about `field`, or a rate limit that ends at `retryTime`. */
export type Failure = { readonly field: string } & (
  | { readonly message: KeyedMessage }
  | { readonly retryTime: number }
);

export interface FormState {
  failure: Failure | null;
}

export interface PageData {
  readonly title: string;
  readonly pageLanguage: string;
  /** The `auth` section of the catalogue. */
  readonly text: Readonly<Record<string, string>>;
  readonly error: string | null;
  readonly focusedField: string;
}

export const getTranslator = (ctx: RoutedContext): Translator =>
  createTranslator(ctx[CYCLE].settings.languages, ctx, createMessage('auth.signIn'));

export const translate = (ctx: RoutedContext, message: KeyedMessage): string => getTranslator(ctx).translate(message);

/** Returns a rate limit that has ended as null. One that has not makes the response a 429. */
function describeFailure(ctx: RoutedContext, failure: Failure, language: string): KeyedMessage | null {
  if ('message' in failure) return failure.message;
  const seconds = Math.ceil((failure.retryTime - Date.now()) / 1000);
  if (seconds <= 0) return null;
  ctx.request.setStatus(429);
  ctx.setHeader('Retry-After', seconds);
  const duration = Math.ceil(seconds / 60).toLocaleString(language, {
    style: 'unit',
    unit: 'minute',
    unitDisplay: 'long',
  });
  return createMessage('auth.throttled', { duration });
}

export function createPageData(
  ctx: RoutedContext,
  title: KeyedMessage,
  failure: Failure | null = null,
  firstField = '',
): PageData {
  const translator = getTranslator(ctx);
  const entries = Object.entries(ENGLISH.auth).map(([name, text]) => [
    name,
    translator.translate({ key: `auth.${name}`, parameters: {}, text }),
  ]);
  const error = failure && describeFailure(ctx, failure, translator.language);
  return {
    title: translator.translate(title),
    pageLanguage: translator.language,
    text: Object.fromEntries(entries),
    error: error && translator.translate(error),
    focusedField: failure?.field ?? firstField,
  };
}

/** Returns a password and removes it from the state, which is stored if the form is shown again. */
export function takePassword<Name extends string>(state: Record<Name, string>, name: Name): string {
  const password = state[name];
  state[name] = '';
  return password ?? '';
}

/** Warns if all clients will share one rate limit. */
export function getClientAddress(ctx: RoutedContext): string | undefined {
  const { request, settings } = ctx[CYCLE];
  const address = request.getClientAddress();
  const consequence = 'so all clients share one limit of failed sign-ins';
  if (!settings.trust && request.getHeader('x-forwarded-for') !== undefined) {
    settings.log.warnOnce(`X-Forwarded-For is ignored, ${consequence}. Behind a proxy, set the option "trustProxy"`);
  } else if (address === undefined) {
    settings.log.warnOnce(`The request has no client address, ${consequence}. Pass "remoteAddress" to app.fetch`);
  }
  return address;
}
