// A custom tag may do anything. Of ours it is known which attributes are expressions, and what their content sees.
import type { TagEntry } from '../../languages/albatross/runtime/manifest.js';
import type { Element } from '../../languages/albatross/syntax/element.js';
import { attributeOf } from '../types/attributes.js';
import { itemOf, mapArms, type Type, UNKNOWN, withoutNone } from '../types/type.js';
import { checkFormField, checkLocal } from './controls.js';
import { Flow } from './flow.js';
import { branch } from './statements.js';
import { attributeSpan, attributeText, expressionOf, tagAt } from './tags.js';
import { assignName } from './targets.js';
import type { Walk } from './walk.js';

const CALENDAR_EXPRESSIONS = /^(?:year|month|firstweekday|locale|notes)$/;

/** Gives the type of `expr`. */
function checkAttributes(walk: Walk, tag: Element, isOurs: boolean): Type {
  let type = UNKNOWN;
  for (const [name, { raw }] of tag.attributes) {
    const isExpression =
      name.endsWith('expr') || (isOurs && tag.name === 'alx-calendar' && CALENDAR_EXPRESSIONS.test(name));
    const expression = isExpression && expressionOf(walk, tag, name);
    if (expression) {
      // A tag may evaluate its expressions with names of its own.
      const found = isOurs ? walk.evaluate(expression) : walk.within({ isOpen: true }, () => walk.evaluate(expression));
      if (name === 'expr') type = found;
    } else if (isOurs && name === (tag.name === 'alx-form' ? 'name' : 'form')) {
      const form = checkLocal(walk, tag, name);
      if (tag.name === 'alx-field') checkFormField(walk, tag, form);
    } else if (!isOurs && raw && /^\w+$/.test(raw)) {
      // It may be the name of a local that the tag sets.
      walk.volatile.add(raw);
    }
  }
  return type;
}

/** The cells of `<alx-list>` see the row. */
function bindRow(walk: Walk, tag: Element, list: Type): void {
  const rows = mapArms(withoutNone(list), (arm) => attributeOf(arm, 'rows')?.type ?? UNKNOWN);
  const span = attributeSpan(walk.file, tag.at, 'vars');
  const [name, type] = [attributeText(tag, 'vars') ?? 'row', itemOf(rows)];
  if (span) assignName(walk, name, span.start, type);
  else walk.flow = walk.flow.assign(name, { type, declarations: [] });
}

export function runCustomTag(walk: Walk, { name, at, children }: TagEntry): void {
  const { file } = walk;
  const tag = tagAt(file, at);
  if (!tag) return;
  const isOurs = walk.project.builtInTags.has(name);
  const given = checkAttributes(walk, tag, isOurs);
  const isList = isOurs && name === 'alx-list';
  const run = (): void => {
    if (isList) bindRow(walk, tag, given);
    for (const child of children) {
      if ('routine' in child) walk.runRoutine(file, child.routine);
      else if ('tag' in child) runCustomTag(walk, file.manifest?.tags[child.tag] as TagEntry);
    }
  };
  const end = walk.within({ isOpen: walk.isOpen || !isOurs }, () => branch(walk, walk.flow, run, !isOurs));
  if (!isList) walk.flow = Flow.join(walk.flow, end);
}
