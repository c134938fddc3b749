// Faults in the program that its compiler cannot see: names of templates, pages and routes that do not exist.
import type { ErrorCode } from '../errors/codes.js';
import { didYouMean } from '../errors/suggest.js';
import type { Span } from './types/type.js';
import type { Application } from './typescript/application.js';
import type { Surroundings } from './walk/site.js';
import { patternFault } from './walk/urls.js';

export interface CodeFault extends Span {
  readonly code: ErrorCode;
  readonly reason: string;
}

interface Templates {
  readonly names: readonly string[];
  exists(name: string): boolean;
}

export function codeFaults(application: Application, surroundings: Surroundings, templates: Templates): CodeFault[] {
  const { uses, moves, links, pages, arePagesKnown } = application;
  const faults: CodeFault[] = [];
  for (const { name, span } of uses.flatMap(({ names }) => names)) {
    if (typeof name !== 'string' || templates.exists(name)) continue;
    const reason = `there is no template "${name}"${didYouMean(name, templates.names)}`;
    faults.push({ ...span, code: 'template-not-found', reason });
  }
  for (const { text, span } of arePagesKnown && pages.size > 0 ? moves : []) {
    if (pages.has(text)) continue;
    faults.push({
      ...span,
      code: 'unknown-page',
      reason: `no page is registered as "${text}"${didYouMean(text, pages)}`,
    });
  }
  for (const { text, span } of links) {
    const reason = patternFault(surroundings, text);
    if (reason) faults.push({ ...span, code: 'unknown-page', reason });
  }
  return faults.sort((a, b) => (a.file === b.file ? a.start - b.start : a.file < b.file ? -1 : 1));
}
