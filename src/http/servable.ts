import type { Exchange } from './exchange.js';

/** What a web server needs of an application, whatever the type of its locals. */
export interface Servable {
  run(exchange: Exchange): Promise<number>;
  close(graceMs?: number): Promise<void>;
}
