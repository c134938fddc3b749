// The OpenID Connect protocol: the authorization code flow with PKCE, state and nonce.
import type { Configuration } from 'openid-client';
import { ApplicationError } from '../errors/classes.js';
import type { MaybePromise } from '../text/maybe-promise.js';
import { onDemand } from '../text/on-demand.js';
import type { Identity } from './identities.js';

const loadOpenId = onDemand<typeof import('openid-client')>(() => require('openid-client'));

export type Claims = Readonly<Record<string, unknown>>;

export interface ProviderOptions<Role extends string = string> {
  /** The provider's name on the sign-in page. Default: its key in `providers`. */
  readonly label?: string | undefined;
  /** An https URL, under which the provider's metadata is discovered. */
  readonly issuer: string;
  readonly clientId: string;
  readonly clientSecret?: string | undefined;
  /** How the secret is sent, as registered with the provider. Default `'client_secret_post'`. */
  readonly authMethod?: 'client_secret_post' | 'client_secret_basic' | undefined;
  /** Default `'openid email profile'`. */
  readonly scope?: string | undefined;
  /** Called for a verified address that has no account. Returning roles creates one; by default none is created. */
  getNewUserRoles?(claims: Claims): MaybePromise<readonly Role[] | undefined>;
}

/** The secrets of one sign-in, which the browser keeps until the provider sends it back. */
export interface AuthorizationChecks {
  readonly state: string;
  readonly nonce: string;
  readonly codeVerifier: string;
}

const TIMEOUT_SECONDS = 10;
const LOOPBACK_HOST = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;

export class ProviderClient {
  readonly id: string;
  readonly label: string;
  readonly options: ProviderOptions;
  readonly #issuer: URL;
  readonly #redirectUri: string;
  #configuration: Configuration | undefined;

  constructor(id: string, options: ProviderOptions, redirectUri: string) {
    const issuer = URL.parse(options.issuer);
    if (!(issuer?.protocol === 'https:' || (issuer?.protocol === 'http:' && LOOPBACK_HOST.test(issuer.hostname)))) {
      const received = JSON.stringify(options.issuer);
      throw new ApplicationError(
        'bad-argument',
        `Expected "providers.${id}.issuer" to be an https URL, received ${received}`,
      );
    }
    if (!options.clientId) throw new ApplicationError('bad-argument', `"providers.${id}.clientId" is missing`);
    this.id = id;
    this.label = options.label ?? id;
    this.options = options;
    this.#issuer = issuer;
    this.#redirectUri = redirectUri;
  }

  async startAuthorization(): Promise<{ url: URL; checks: AuthorizationChecks }> {
    const openId = loadOpenId();
    const [state, nonce, codeVerifier] = [openId.randomState(), openId.randomNonce(), openId.randomPKCECodeVerifier()];
    const url = openId.buildAuthorizationUrl(await this.#getConfiguration(), {
      redirect_uri: this.#redirectUri,
      scope: this.options.scope ?? 'openid email profile',
      state,
      nonce,
      code_challenge: await openId.calculatePKCECodeChallenge(codeVerifier),
      code_challenge_method: 'S256',
    });
    return { url, checks: { state, nonce, codeVerifier } };
  }

  /** Validates the callback's `query` and exchanges its code. */
  async finishAuthorization(
    query: string,
    checks: AuthorizationChecks,
  ): Promise<{ identity: Identity; claims: Claims }> {
    const openId = loadOpenId();
    const configuration = await this.#getConfiguration();
    const tokens = await openId.authorizationCodeGrant(configuration, new URL(`${this.#redirectUri}?${query}`), {
      expectedState: checks.state,
      expectedNonce: checks.nonce,
      pkceCodeVerifier: checks.codeVerifier,
      idTokenExpected: true,
    });
    const claims = tokens.claims() as NonNullable<ReturnType<typeof tokens.claims>>;
    const needsUserInfo = claims.email_verified === undefined && configuration.serverMetadata().userinfo_endpoint;
    const identity = { issuer: claims.iss, subject: claims.sub };
    if (!needsUserInfo) return { identity, claims };
    // `email` and `email_verified` must come from the same source.
    const userInfo = await openId.fetchUserInfo(configuration, tokens.access_token, claims.sub);
    return { identity, claims: { ...claims, email: undefined, ...userInfo } };
  }

  /** Discovery runs at the first sign-in and again after a failure, so a provider that is down does not prevent start-up. */
  async #getConfiguration(): Promise<Configuration> {
    const openId = loadOpenId();
    const { clientId, clientSecret, authMethod } = this.options;
    const authentication = authMethod === 'client_secret_basic' ? openId.ClientSecretBasic(clientSecret) : undefined;
    this.#configuration ??= await openId.discovery(this.#issuer, clientId, clientSecret, authentication, {
      timeout: TIMEOUT_SECONDS,
      execute: this.#issuer.protocol === 'http:' ? [openId.allowInsecureRequests] : [],
    });
    return this.#configuration;
  }
}
