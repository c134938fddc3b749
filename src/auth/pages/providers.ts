// /sign-in/:provider and its callback.
import { SETTINGS } from '../../app/core/application.js';
import type { RoutedContext } from '../../app/routed/context.js';
import { messageOf } from '../../errors/classes.js';
import type { KeyedMessage } from '../../errors/keyed-message.js';
import { createMessage } from '../../i18n/create-message.js';
import { normalizeEmail } from '../email-address.js';
import type { Identity } from '../identities.js';
import { findLinkedUserId, linkIdentity, unlinkIdentities } from '../identities.js';
import { AUTH_PATHS } from '../paths.js';
import type { AuthorizationChecks, Claims, ProviderClient } from '../provider-client.js';
import type { UserRecord } from '../user.js';
import type { PageData } from './page-data.js';
import { createPageData } from './page-data.js';
import type { AuthServices } from './services.js';

interface PendingSignIn extends AuthorizationChecks {
  readonly next: string | undefined;
}

const PENDING_COOKIE = 'albatross-provider';
const PENDING_AGE_SECONDS = 900;
/** A longer `next` might not fit in the cookie. */
const MAX_NEXT_LENGTH = 2000;
const TEMPLATE = 'auth/provider-error.html';

/** The binding prevents one provider's callback from completing a sign-in that began with another. */
const getSealScope = ({ id }: ProviderClient): { purpose: string; binding: string } => ({
  purpose: 'auth provider 1',
  binding: id,
});

function createErrorData(ctx: RoutedContext, status: number, message: KeyedMessage): PageData {
  ctx.request.setStatus(status);
  // The callback's URL contains the authorization code.
  ctx.setHeader('Referrer-Policy', 'strict-origin');
  return createPageData(ctx, createMessage('auth.providerFailedTitle'), { field: '', message });
}

/** Returns the user with the verified address in `claims`, who is created if the provider's options say so. */
async function findUserByClaims(
  { accounts }: AuthServices,
  provider: ProviderClient,
  claims: Claims,
): Promise<UserRecord | undefined> {
  const email = normalizeEmail(claims.email);
  // Normalisation maps some characters, such as the Kelvin sign, to the letters of another person's address.
  if (claims.email_verified !== true || !email || claims.email !== String(claims.email).normalize('NFKC'))
    return undefined;
  const record = await accounts.findByEmail(email);
  if (record) return record;
  const roles = await provider.options.getNewUserRoles?.({ ...claims, email });
  const name = typeof claims.name === 'string' ? claims.name.replace(/\p{Cc}/gu, ' ') : '';
  return roles ? accounts.create({ email, name, roles }) : undefined;
}

export function addProviderPages(services: AuthServices): void {
  const { app, database, accounts, sessions, providers } = services;
  const { sealer, log } = app[SETTINGS];

  const getProvider = (ctx: RoutedContext): ProviderClient =>
    providers.find(({ id }) => id === ctx.params.provider) ?? ctx.notFound();

  /** Only messages and codes are logged: the error's `cause` may contain tokens. */
  function reportFailure(ctx: RoutedContext, provider: ProviderClient, error: unknown): PageData {
    const { error: code, cause } = error as { error?: string; cause?: unknown };
    const parameters = { provider: provider.label };
    if (code === 'access_denied') return createErrorData(ctx, 403, createMessage('auth.providerDenied', parameters));
    const details = [messageOf(error), code, cause instanceof Error && !cause.cause && cause.message].filter(Boolean);
    log.write('error', `Sign-in with the provider "${provider.id}" failed: ${details.join(': ')}`);
    return createErrorData(ctx, 502, createMessage('auth.providerFailed', parameters));
  }

  /** The subjects of a user who has been deleted are deleted too, so that they can be linked again. */
  async function findLinkedUser(identity: Identity): Promise<UserRecord | undefined> {
    const userId = await findLinkedUserId(database, identity);
    if (userId === undefined) return undefined;
    const record = await accounts.findById(userId);
    if (!record) await unlinkIdentities(database, userId);
    return record;
  }

  /** An address that the provider has reassigned to a new subject does not lead to the earlier owner's account. */
  async function linkByEmail(
    provider: ProviderClient,
    identity: Identity,
    claims: Claims,
  ): Promise<UserRecord | undefined> {
    const record = await findUserByClaims(services, provider, claims);
    return record && !record.isDisabled && (await linkIdentity(database, String(record.id), identity))
      ? record
      : undefined;
  }

  app.page(AUTH_PATHS.provider, {
    public: true,
    template: TEMPLATE,
    async data(ctx) {
      const provider = getProvider(ctx);
      let authorization: Awaited<ReturnType<ProviderClient['startAuthorization']>>;
      try {
        authorization = await provider.startAuthorization();
      } catch (error) {
        return reportFailure(ctx, provider, error);
      }
      const { next = '' } = ctx.query;
      const isNextUsable = next !== '' && Buffer.byteLength(JSON.stringify(next)) <= MAX_NEXT_LENGTH;
      const pending: PendingSignIn = { ...authorization.checks, next: isNextUsable ? next : undefined };
      const sealed = sealer.seal(JSON.stringify(pending), getSealScope(provider), PENDING_AGE_SECONDS);
      ctx.setCookie(PENDING_COOKIE, sealed, { maxAge: PENDING_AGE_SECONDS });
      return ctx.redirect(authorization.url);
    },
  });

  app.page(AUTH_PATHS.providerCallback, {
    public: true,
    template: TEMPLATE,
    async data(ctx) {
      const provider = getProvider(ctx);
      const text = sealer.tryOpen(ctx.request.getCookie(PENDING_COOKIE) ?? '', getSealScope(provider));
      const pending = text === undefined ? undefined : (JSON.parse(text) as PendingSignIn);
      if (!pending || pending.state !== ctx.query.state) {
        return createErrorData(ctx, 400, createMessage('auth.providerExpired'));
      }
      ctx.deleteCookie(PENDING_COOKIE);
      let result: { identity: Identity; claims: Claims };
      try {
        result = await provider.finishAuthorization(ctx.request.query, pending);
      } catch (error) {
        return reportFailure(ctx, provider, error);
      }
      const record =
        (await findLinkedUser(result.identity)) ?? (await linkByEmail(provider, result.identity, result.claims));
      if (!record || record.isDisabled) {
        return createErrorData(ctx, 403, createMessage('auth.providerNoAccount', { provider: provider.label }));
      }
      await sessions.signIn(ctx, record);
      return ctx.redirect(pending.next ?? ctx.url('/'));
    },
  });
}
