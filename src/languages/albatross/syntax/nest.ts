import type { Source } from '../../../errors/source.js';
import { type Child, Element } from './element.js';
import { tokenise } from './markup.js';

/** Puts each tag's content inside it. `encloses` says whether a tag has content and a closing tag. */
export function nest(source: Source, nestingLimit: number, encloses: (tag: Element) => boolean): Child[] {
  const top: Child[] = [];
  const open: Element[] = [];
  for (const token of tokenise(source)) {
    const parent = open.at(-1);
    const siblings = parent?.children ?? top;
    if ('text' in token) {
      siblings.push(token);
      continue;
    }
    const tag = new Element(token, source);
    if (!token.isClosing) {
      siblings.push(tag);
      if (encloses(tag) && !token.isSelfClosed && open.push(tag) > nestingLimit) {
        tag.fail('limit-exceeded', `tags are nested more than ${nestingLimit} deep (limits.nesting)`);
      }
    } else if (parent?.name === tag.name) {
      open.pop();
    } else if (!encloses(tag)) {
      tag.fail('unbalanced-block', `<${tag.name}> has no content, so it takes no closing tag`);
    } else {
      const expected = parent && `expected </${parent.name}> for the tag on line ${source.lineOf(parent.at)}`;
      tag.fail('unbalanced-block', `found </${tag.name}>, but ${expected ?? 'no tag is open'}`);
    }
  }
  const unclosed = open.at(-1);
  unclosed?.fail('unbalanced-block', `<${unclosed.name}> is never closed; expected </${unclosed.name}>`);
  return top;
}
