import { TemplateContext } from './context.js';
import type { LoaderOptions } from './options.js';
import { Resources } from './resources.js';

/**
 * A context for templates without an application. It reads a file at every use and writes to standard output.
 *
 * @example
 * const ctx = new SimpleContext('templates');
 * ctx.locals.name = 'Tern';
 * ctx.runTemplate('page.html');
 * ctx.flushContent();
 */
export class SimpleContext<Locals extends object = Record<string, unknown>> extends TemplateContext<Locals> {
  constructor(templatePath: string | readonly string[], options: Omit<LoaderOptions, 'path'> = {}) {
    super(new Resources({ cache: false, ...options, path: templatePath }));
  }

  override sendContent(text: string): void | Promise<void> {
    if (!process.stdout.write(text)) return new Promise((resolve) => process.stdout.once('drain', resolve));
  }
}
