// Tags as they were written. The tree keeps only what they do, and where they start.
import { TemplateError } from '../../errors/template-error.js';
import { Element } from '../../languages/albatross/syntax/element.js';
import { tokenise } from '../../languages/albatross/syntax/markup.js';
import type { Expression } from '../../python/syntax/ast.js';
import { parseExpression } from '../../python/syntax/parse.js';
import type { ParsedFile } from '../project.js';
import type { Span } from '../types/type.js';
import type { Walk } from './walk.js';

const knownTags = new WeakMap<ParsedFile, Map<number, Element>>();

/** The opening tag that starts at an offset. */
export function tagAt(file: ParsedFile, at: number): Element | undefined {
  let tags = knownTags.get(file);
  if (!tags) {
    const { source } = file.tree;
    const opening = tokenise(source).flatMap((token) => ('name' in token && !token.isClosing ? token : []));
    tags = new Map(opening.map((token) => [token.at, new Element(token, source)]));
    knownTags.set(file, tags);
  }
  return tags.get(at);
}

export const attributeText = (tag: Element, name: string): string | undefined => tag.attributes.get(name)?.raw;

/** The place of an attribute's value. */
export function attributeSpan(file: ParsedFile, tagStart: number, name: string): Span | undefined {
  const { raw, valueAt = 0 } = tagAt(file, tagStart)?.attributes.get(name) ?? {};
  return raw === undefined ? undefined : { file: file.path, start: valueAt, end: valueAt + raw.length };
}

/** Undefined if the tag lacks the attribute, or its value is no expression. */
export function expressionOf(walk: Walk, tag: Element, name: string): Expression | undefined {
  if (attributeText(tag, name) === undefined) return undefined;
  try {
    return parseExpression(tag.code(name), { python2: walk.python2, nesting: walk.project.loader.limits.nesting });
  } catch (error) {
    if (error instanceof TemplateError) return undefined;
    throw error;
  }
}
