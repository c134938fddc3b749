import { CGITemplate as AnyCGITemplate } from '../languages/cheetah/runtime/web/cgi-template.js';
import { Servlet as AnyServlet } from '../languages/cheetah/runtime/web/servlet.js';
import { SkeletonPage as AnySkeletonPage } from '../languages/cheetah/runtime/web/skeleton-page.js';
import type { Transaction } from './transaction/transaction.js';

export { Hierarchy, type SitePage, type SiteSection } from '../languages/cheetah/runtime/web/hierarchy.js';
export type { Position } from '../languages/cheetah/runtime/web/mondo/position.js';
export {
  MondoReport,
  type NearbyPage,
  type RecordStats,
  type ReportRow,
} from '../languages/cheetah/runtime/web/mondo/report.js';
export type { Summary } from '../languages/cheetah/runtime/web/mondo/summary.js';
export { RecursiveNull } from '../languages/cheetah/runtime/web/recursive-null.js';
export { NonNumericInputError } from '../languages/cheetah/runtime/web/web-input.js';
export { ServletApp, type ServletOptions } from './application.js';
export type { FieldValue, ServletRequest } from './transaction/request.js';
export type { ServletResponse } from './transaction/response.js';
export type { ServletSession } from './transaction/session.js';
export type { Transaction };

// Any template can import these, so they live in the runtime, which does not know the application's types.

/**
 * The class to extend for logic that templates inherit. Override `awake`, `respond` or `sleep`; any may be async.
 *
 * @example class Logic extends Servlet { override async awake() { this.rooms = await db.rooms(); } }
 */
export const Servlet = AnyServlet<Transaction>;
export type Servlet = AnyServlet<Transaction>;

/** A whole HTML page. A template that extends it supplies `writeBody`, and may replace `writeHeadTag`. */
export const SkeletonPage = AnySkeletonPage<Transaction>;
export type SkeletonPage = AnySkeletonPage<Transaction>;

/** A template that can be run as a CGI script: it starts with `$cgiHeaders`. */
export const CGITemplate = AnyCGITemplate<Transaction>;
export type CGITemplate = AnyCGITemplate<Transaction>;
