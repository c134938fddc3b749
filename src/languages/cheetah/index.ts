export { Catalogue } from '../../i18n/catalogue.js';
export { NotFound } from '../../python/values/index.js';
export {
  BigEcho,
  type CaughtError,
  Echo,
  ErrorCatcher,
  type ErrorCatcherClass,
  ErrorCatchers,
  ListErrors,
} from './runtime/error-catchers.js';
export {
  EncodeUnicode,
  Filter,
  type FilterClass,
  type FilterOptions,
  Filters,
  MaxLen,
  Pager,
  RawOrEncodedUnicode,
  ReplaceNone,
  Strip,
  StripSqueeze,
  WebSafe,
} from './runtime/filters.js';
export type { CheetahOptions, Translations } from './runtime/host.js';
export type { TemplateClass } from './runtime/link.js';
export type { CompilerSettings } from './runtime/settings.js';
export type { InstanceOptions } from './runtime/template.js';
export { Template, type TemplateOptions } from './template.js';
