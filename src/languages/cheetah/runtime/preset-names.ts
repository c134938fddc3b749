import { findAttribute, NotFound } from '../../../python/values/index.js';
import { ErrorCatchers } from './error-catchers.js';
import { Filters } from './filters.js';
import type { Definition } from './link.js';

/** The names that every template has without an import. */
export const PRESET_NAMES: Readonly<Record<string, (definition: Definition) => unknown>> = {
  os: ({ environment }) => environment.importModule('os'),
  sys: ({ environment }) => environment.importModule('sys'),
  time: ({ environment }) => environment.importModule('time'),
  exists: ({ environment }) => findAttribute(environment.importModule('os.path'), 'exists'),
  getmtime: ({ environment }) => findAttribute(environment.importModule('os.path'), 'getmtime'),
  unicode: ({ environment }) => environment.builtins.str,
  NotFound: () => NotFound,
  NameMapper: () => ({ NotFound }),
  Template: ({ templateType }) => templateType,
  Filters: () => Filters,
  ErrorCatchers: () => ErrorCatchers,
};
