import { Source } from '../errors/source.js';
import { ConfiguredEnvironment } from '../loading/configured-environment.js';
import { limitsOf } from '../loading/options.js';
import type { TemplateOptions } from './options.js';

/** Compiles one Python expression to a function of the names that it uses. Faults are TemplateErrors. */
export function compileExpression(
  text: string,
  options: TemplateOptions & { readonly filename?: string } = {},
): (data: object) => unknown {
  const environment = new ConfiguredEnvironment(options, limitsOf(options), 'none');
  const source = new Source(options.filename ?? '<expression>', text);
  const run = environment.compileExpression(source, `"${source.filename}"`).in('');
  return (data) => run(environment.scopeOver(data), '');
}
