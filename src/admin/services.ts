// What the admin's pages share.
import type { App } from '../presets/index.js';
import type { Importer } from './import/importer.js';
import type { Resource } from './model/resource.js';
import type { AdminOptions } from './options.js';
import type { Store } from './store/store.js';

export interface AdminServices {
  readonly app: App;
  readonly options: AdminOptions;
  /** The option `path` without a final slash, so it is empty for the root. */
  readonly basePath: string;
  readonly store: Store;
  readonly importer: Importer;
  /** Every table of the database by name, exposed or not. */
  readonly resources: Map<string, Resource>;
}

/** The last argument of `app.page`. The application's own page with the same pattern takes precedence. */
export const DEFAULT_PAGE = { isDefault: true } as const;
