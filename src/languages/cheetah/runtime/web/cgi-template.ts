import { truthy } from '../../../../python/values/index.js';
import { type Markup, markup } from '../../../../text/markup.js';
import { isCgiProcess } from './cgi.js';
import { Servlet } from './servlet.js';
import type { TransactionShape } from './transaction.js';

/** A template that can be run as a CGI script: it starts with `$cgiHeaders`. */
export class CGITemplate<Trans extends TransactionShape = TransactionShape> extends Servlet<Trans> {
  /** The headers when run as a CGI script, and otherwise nothing. */
  cgiHeaders(): Markup {
    return markup(truthy(this.isCgi()) ? String(this.cgiHeadersHook()) : '');
  }

  /** All the headers, ending in an empty line. */
  cgiHeadersHook(): string {
    return 'Content-type: text/html\n\n';
  }

  isCgi(): boolean {
    return isCgiProcess() && !this.isControlledByWebKit;
  }
}
