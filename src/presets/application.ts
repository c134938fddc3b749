import type { ApplicationOptions } from '../app/albatross/application.js';
import { AlbatrossApplication } from '../app/albatross/application.js';
import { servletPlugin } from '../servlet/plugin.js';

/**
 * A web application, made of a page model and a session model. Each step of the run sequence is a method that a
 * subclass can override, and may be async.
 */
export class Application<Locals extends object = Record<string, unknown>> extends AlbatrossApplication<Locals> {
  constructor(options: ApplicationOptions) {
    super(options, [servletPlugin]);
  }
}
