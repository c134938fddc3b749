import type { BaseUrl } from '../../http/base-url.js';
import type { CookieOptions } from '../../http/cookies.js';
import type { Log } from '../../http/logger.js';
import type { RequestSettings } from '../../http/request.js';
import type { Sealer } from '../../session/sealer.js';
import type { Resources } from '../../template/resources.js';
import type { FormRecordCodec } from '../binding/form-record.js';
import type { Languages } from './languages.js';
import type { Operations } from './operations.js';

/** An application's options, checked and made ready for use. */
export interface Settings extends RequestSettings {
  readonly base: BaseUrl;
  readonly development: boolean;
  readonly log: Log;
  readonly languages: Languages;
  readonly getTimeZone: (ctx: object) => string;
  readonly operations: Operations;
  readonly sealer: Sealer;
  readonly formRecords: FormRecordCodec;
  readonly cookie: CookieOptions;
  readonly resources: Resources;
}
