import { getProcessTimeZone } from '../../calendar/temporal.js';
import { ApplicationError } from '../../errors/classes.js';

/** The option `timeZone`: an IANA name, or a function that returns the name for a request. */
export type TimeZoneOption<Context> = string | ((ctx: Context) => string | null | undefined) | undefined;

/** Returns the name as Temporal spells it. */
function validateTimeZone(name: string): string {
  try {
    return new Temporal.ZonedDateTime(0n, name).timeZoneId;
  } catch (cause) {
    const message = `The option "timeZone" must be an IANA name such as "Europe/Berlin", received ${JSON.stringify(name)}`;
    throw new ApplicationError('bad-argument', message, { cause });
  }
}

/** Returns a function that resolves the time zone of a request. The default is the server's. */
export function createTimeZoneResolver(option: TimeZoneOption<never>): (ctx: object) => string {
  if (typeof option === 'function') {
    return (ctx) => {
      const name = option(ctx as never);
      return name ? validateTimeZone(name) : getProcessTimeZone();
    };
  }
  const fixedName = option === undefined ? undefined : validateTimeZone(option);
  return () => fixedName ?? getProcessTimeZone();
}
