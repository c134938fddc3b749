// The text of SkeletonPage. It is written as routines, and not as a template, so that it needs no compiler.
import { Source } from '../../../../errors/source.js';
import { autocall, findName, printable, rejectPromise, truthy } from '../../../../python/values/index.js';
import { andThen, preferAwaiting } from '../../../../render/awaiting.js';
import { escapeText } from '../../../../render/escaping/index.js';
import { isAwaiting, type Mode } from '../../../../render/mode.js';
import { type Environment, type Routine, Unit } from '../../../../render/unit.js';
import { Method } from '../methods.js';
import type { CheetahScope } from '../scope.js';
import { ORIGIN, type Origin } from '../template.js';

/** Gives the output with its own text appended, or in an awaiting mode a promise of that. */
type Part = string | ((scope: CheetahScope, output: string, mode: Mode) => unknown);

const settled = (member: unknown, mode: Mode): unknown => autocall(isAwaiting(mode) ? preferAwaiting(member) : member);

/** Escapes as the template that extends the page does. */
const escaped = ({ self }: CheetahScope, value: unknown): string =>
  (self as { [ORIGIN]?: Origin })[ORIGIN]?.escape === 'none' ? printable(value) : escapeText(value);

/** A member that holds HTML. The data is not searched, so it cannot put any here. */
const tags =
  (name: string): Part =>
  ({ self }, output, mode) =>
    andThen(settled(findName(self, name), mode), (html) => output + printable(html));

const title: Part = (scope, output, mode) =>
  andThen(settled(scope.find('title'), mode), (text) => output + escaped(scope, text));

const comment =
  (name: string, lead: () => string): Part =>
  (scope, output, mode) =>
    andThen(settled(scope.find(name), mode), (text) =>
      truthy(text) ? `${output}<!-- ${lead()}${escapeText(text)} -->\n` : output,
    );

const block =
  (name: string): Part =>
  (scope, output, mode) => {
    const method = Method.of((scope.self as Record<string, unknown>)[name]);
    if (method) return method.write(scope, output, mode);
    return andThen(settled(findName(scope.self, name), mode), (text) => output + escaped(scope, text));
  };

const PARTS: Readonly<Record<string, readonly Part[]>> = {
  respond: [
    ...[tags('docType'), '\n', tags('htmlTag'), '\n'],
    comment('siteCopyrightName', () => `Copyright ${new Date().getFullYear()} - `),
    comment('siteCredits', () => ''),
    ...[block('writeHeadTag'), tags('bodyTag'), '\n', block('writeBody'), '</body>\n</html>\n'],
  ],
  writeHeadTag: [
    ...['<head>\n<title>', title, '</title>\n'],
    ...[tags('metaTags'), tags('stylesheetTags'), tags('javascriptTags'), '</head>\n'],
  ],
  writeBody: [],
};

function write(parts: readonly Part[], scope: CheetahScope, output: string, mode: Mode): unknown {
  const append = (before: unknown, part: Part): unknown =>
    typeof part === 'string' ? `${before}${part}` : part(scope, before as string, mode);
  // A method that is called from inside another marks its text as escaped.
  scope.depth++;
  if (isAwaiting(mode)) {
    const start = Promise.resolve<unknown>(output);
    const written = parts.reduce((before, part) => before.then((text) => append(text, part)), start);
    return written.finally(() => scope.depth--);
  }
  try {
    return parts.reduce((before: unknown, part) => rejectPromise(append(before, part)), output);
  } finally {
    scope.depth--;
  }
}

/** The page's methods. As with a template's own, they await, stream, and can be reached by `#super`. */
export function layoutMethods(): Record<string, unknown> {
  // No expression runs here, so nothing else is ever read.
  const environment = { escape: 'html' } as Environment;
  const layouts = Object.entries(PARTS);
  const unit = new Unit(
    new Source('<SkeletonPage>', ''),
    environment,
    layouts.length,
    (_, index, mode) => (scope, output) => write(layouts[index]?.[1] ?? [], scope as CheetahScope, output, mode),
  );
  const methods = layouts.map(([name], index) => {
    const description = { name, parameters: [], placement: 'method', result: 'text', main: 'no' } as const;
    return [name, new Method(description, unit.routines[index] as Routine, []).toFunction()];
  });
  return Object.fromEntries(methods);
}
