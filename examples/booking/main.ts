import { join } from 'node:path';
import { ServerError } from 'albatross-ts';
import { type RunningServer, serve } from 'albatross-ts/node';
import { app, auth } from './app.ts';
import { addDemoData } from './model/demo-data.ts';
import { host, port, refuseToStart } from './settings.ts';

const DEFAULT_PORT = 8080;
const ANY_FREE_PORT = 0;

async function listen(onPort: number): Promise<RunningServer> {
  try {
    return await serve(app, { host, port: onPort, static: { '/static': join(import.meta.dirname, 'static') } });
  } catch (error) {
    if (!(error instanceof ServerError)) throw error;
    // A port that was asked for by number is not swapped for another.
    return port === undefined && onPort === DEFAULT_PORT ? listen(ANY_FREE_PORT) : refuseToStart(error.message);
  }
}

await addDemoData(auth);
const { url } = await listen(port ?? DEFAULT_PORT);
console.log(`The booking desk is at ${url}`);
