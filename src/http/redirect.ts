import { ControlSignal } from '../errors/classes.js';

/** Thrown by `ctx.redirect`. The run sequence saves the session and sends the browser to `loc`. */
export class Redirect extends ControlSignal {
  override name = 'Redirect';
  readonly loc: string;
  readonly status: number;

  constructor(loc: string, status = 303) {
    // Every POST to a page ends in one, and a stack would cost more than drawing a small page.
    const { stackTraceLimit } = Error;
    Reflect.set(Error, 'stackTraceLimit', 0);
    super(`Redirect to ${loc}`);
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
    this.loc = loc;
    this.status = status;
  }
}
