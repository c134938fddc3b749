// Introspection of SQLite and PostgreSQL, and the conversion of values and errors that depends on it.
export {
  decodeValue,
  encodeValue,
  getMatchParameter,
  isComparedAsText,
  isWritableColumn,
  matchValue,
  selectValue,
} from './codec.js';
export { getViolation, isUnavailableError } from './errors.js';
export { readCatalog } from './read-catalog.js';
export type * from './types.js';
export { formatValue, isValidValue, parseValue } from './values.js';
