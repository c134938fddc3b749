export type { Admin } from './admin.js';
export { createAdmin } from './create-admin.js';
export type {
  AdminAction,
  AdminContext,
  AdminOptions,
  ChildOptions,
  ColumnField,
  LookupTableOptions,
  Permission,
  Permissions,
  ResourceOptions,
} from './options.js';
