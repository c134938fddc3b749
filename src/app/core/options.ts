// The options that every application takes, and how they become its settings.

import { ApplicationError } from '../../errors/classes.js';
import { DEFAULT_TEMPLATE_LIMITS, type TemplateLimits } from '../../errors/limits.js';
import { required } from '../../errors/required.js';
import { BaseUrl } from '../../http/base-url.js';
import type { CookieOptions } from '../../http/cookies.js';
import { type RequestLimits, requestLimits } from '../../http/limits.js';
import { Log, type Logger } from '../../http/logger.js';
import { compileTrust, type TrustProxy } from '../../http/proxy.js';
import { requireOneOf } from '../../loading/options.js';
import { Sealer, type SealerOptions, type Secret } from '../../session/sealer.js';
import type { TemplateOptions } from '../../template/options.js';
import { Resources } from '../../template/resources.js';
import { FormRecordCodec } from '../binding/form-record.js';
import { Languages, type TranslationOptions } from './languages.js';
import { type OperationOptions, Operations } from './operations.js';
import { warnOfMisspeltOptions } from './option-warnings.js';
import type { Settings } from './settings.js';
import { createTimeZoneResolver, type TimeZoneOption } from './time-zone.js';

/** What every application takes. */
export interface BaseOptions<Context>
  extends OperationOptions,
    TranslationOptions<Context>,
    Omit<TemplateOptions, 'path' | 'limits'> {
  /** The application's path, its whole URL, or the name of its script. Default `'/'`. */
  readonly baseUrl?: string | undefined;
  /** Seals forms and hidden state. At least 32 bytes; a list rotates, newest first. */
  readonly secret: Secret;
  /** Shows visitors the details of errors, and reloads what has changed. Default: whether ALBATROSS_DEV is `1`. */
  readonly development?: boolean | undefined;
  /** Reads a template again when its file has changed. Default: true, unless NODE_ENV is `production`. */
  readonly reload?: boolean | undefined;
  /** Default: warnings and errors go to standard error. */
  readonly logger?: Logger | false | undefined;
  readonly trustProxy?: TrustProxy | undefined;
  /** Other origins whose forms may post here, such as `'https://admin.example.com'`. */
  readonly trustedOrigins?: readonly string[] | undefined;
  /** Attributes of the session cookie. */
  readonly cookie?: CookieOptions | undefined;
  readonly limits?: Partial<RequestLimits & TemplateLimits> | undefined;
  /** Limits on, and compression of, what forms carry in their hidden fields. */
  readonly sealing?: SealerOptions | undefined;
  /** The zone in which controls, forms, lists and exports show and read times. Default: the server's. */
  readonly timeZone?: TimeZoneOption<Context>;
  /** Where uploads are kept during a request. Default: the system's temporary folder. */
  readonly uploadDir?: string | undefined;
}

export interface TemplatePathOption {
  /** The folder or folders of templates. */
  readonly templatePath: string | readonly string[];
}

function originOf(url: string): string {
  const origin = URL.canParse(url) ? new URL(url).origin : 'null';
  if (origin !== 'null') return origin;
  throw new ApplicationError('bad-argument', `"${url}" is not an origin such as "https://example.com"`);
}

function templateLimits(limits: Partial<RequestLimits & TemplateLimits>): Partial<TemplateLimits> {
  const known = Object.keys({ ...requestLimits(), ...DEFAULT_TEMPLATE_LIMITS });
  for (const name of Object.keys(limits)) requireOneOf('limits', name, known);
  return Object.fromEntries(Object.entries(limits).filter(([name]) => name in DEFAULT_TEMPLATE_LIMITS));
}

export function createSettings(options: BaseOptions<never> & TemplatePathOption): Settings {
  const { development = process.env.ALBATROSS_DEV === '1', limits = {} } = options;
  const base = new BaseUrl(options.baseUrl ?? '/');
  const origins = [...(options.trustedOrigins ?? []), ...(base.origin ? [base.origin] : [])];
  const log = new Log(options.logger);
  warnOfMisspeltOptions(log, options);
  const sealer = new Sealer(options.secret, options.sealing);
  return {
    base,
    development,
    log,
    languages: new Languages(options, options.translations),
    getTimeZone: createTimeZoneResolver(options.timeZone),
    operations: new Operations(options, log),
    requestIdHeader: options.requestIdHeader?.toLowerCase(),
    sealer,
    formRecords: new FormRecordCodec(sealer),
    cookie: options.cookie ?? {},
    limits: requestLimits(limits),
    trust: compileTrust(options.trustProxy),
    trustedOrigins: new Set(origins.map(originOf)),
    uploadDir: options.uploadDir,
    resources: new Resources({
      ...options,
      limits: templateLimits(limits),
      path: required('templatePath', options.templatePath),
      escape: options.escape ?? 'context',
      cache: true,
      reload: options.reload ?? (development || process.env.NODE_ENV !== 'production'),
    }),
  };
}
