// Warnings about mistakes that would otherwise just do nothing. They are not errors, because each may be meant.
import { didYouMean } from '../../errors/suggest.js';
import type { Log } from '../../http/logger.js';

const OPTIONS = (
  'accessLog baseUrl branching catalogues compiled compilerSettings cookie development encoding errorCatcher escape exact features filter ' +
  'filtersLib getUserId globals headers language limits locale logger modulePath modules pageModel pagePath python2 reload requestIdHeader sealing secret serverPort ' +
  'sessionAge sessionAppid sessionDir sessionLimits sessionModel sessionServer startPage system tags templatePath ' +
  'timeZone translations trustProxy trustedOrigins uploadDir uploads yaptu'
).split(' ');

/** Only near misses are reported: a subclass may keep options of its own in the same object. */
export function warnOfMisspeltOptions(log: Log, options: object): void {
  const absent = OPTIONS.filter((name) => !(name in options));
  for (const name of Object.keys(options)) {
    const hint = !OPTIONS.includes(name) && didYouMean(name, absent);
    if (hint) log.warnOnce(`There is no option "${name}"${hint}`);
  }
}
