import { getProcessTimeZone } from '../calendar/temporal.js';
import type { Client } from '../python/modules/index.js';
import type { LoaderOptions } from '../template/options.js';
import { Resources } from '../template/resources.js';
import type { TemplateData } from '../template/template.js';

/** As for `compile`, but `escape` defaults to `'context'`, and `reload` is off when NODE_ENV is `production`. */
export type ViewOptions = LoaderOptions;

/** A view engine cannot tell who the user is, so only a region with `varyBy` is cached. */
const UNKNOWN_CLIENT: Client = { getTimeZone: getProcessTimeZone, getCacheKey: () => null, getFormCount: () => 0 };

/** Renders a view. Its macros and lookups do not reach later requests. */
export const renderView = (resources: Resources, name: string, data: TemplateData): Promise<string> =>
  resources.loadUnshared(name).renderForClient(data, UNKNOWN_CLIENT);

export function viewResources(options: ViewOptions): Resources {
  const reload = options.reload ?? process.env.NODE_ENV !== 'production';
  return new Resources({ ...options, escape: options.escape ?? 'context', reload });
}
