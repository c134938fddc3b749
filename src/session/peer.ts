// The client libraries of the stores, which the application has to install. A bundler lets a `require` of an absent
// package pass only if it stands in a `try`.
import { ApplicationError } from '../errors/classes.js';
import { onDemand } from '../text/on-demand.js';

function explain(cause: unknown, name: string, store: string): unknown {
  if ((cause as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') return cause;
  const message = `${store} needs the ${name} package: npm install ${name}`;
  return new ApplicationError('missing-dependency', message, { cause });
}

export const ioredis = onDemand<typeof import('ioredis')>(() => {
  try {
    return require('ioredis');
  } catch (cause) {
    throw explain(cause, 'ioredis', 'Redis or Valkey');
  }
});

export const pg = onDemand<typeof import('pg')>(() => {
  try {
    return require('pg');
  } catch (cause) {
    throw explain(cause, 'pg', 'PostgreSQL');
  }
});
