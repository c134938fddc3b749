import { constant, machinery } from '../../../../compiler/build.js';
import { didYouMean } from '../../../../errors/suggest.js';
import { TemplateError } from '../../../../errors/template-error.js';
import type { TagChild } from '../../runtime/manifest.js';
import { type Child, Element } from '../element.js';
import type { CustomTagShape, Lower, Lowering, ParserOptions } from '../lowering.js';

const OUR_TAGS: Record<string, string> = {
  'alx-form': 'FormTag from albatross-ts/forms',
  'alx-field': 'FieldTag from albatross-ts/forms',
  'alx-errors': 'ErrorsTag from albatross-ts/forms',
  'alx-calendar': 'CalendarTag from albatross-ts/widgets',
  'alx-table': 'TableTag from albatross-ts/widgets',
};

export const isCustom = (child: Child): boolean => child instanceof Element && child.name.startsWith('alx-');

export function shapeOf(tag: Element, options: ParserOptions): CustomTagShape {
  const customTags = options.getCustomTags();
  const shape = customTags.get(tag.name);
  if (shape) return shape;
  const advice =
    didYouMean(tag.name, customTags.keys()) || `; add ${OUR_TAGS[tag.name] ?? 'its class'} to the option "tags"`;
  return tag.fail('unknown-tag', `<${tag.name}> is not a known tag${advice}`);
}

/** Any attribute may be handed to `evalExpr`. Compiling those that parse lets the tag work ahead of time too. */
function prepareExpression(tag: Element, attribute: string, lowering: Lowering): void {
  try {
    const value = lowering.expression(tag, attribute);
    const routine = lowering.routine('', [{ kind: 'Return', value, at: value.at }], value.at);
    lowering.manifest.expressions.push({ text: tag.text(attribute), routine });
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error;
  }
}

function childrenOf(tag: Element, lowering: Lowering): TagChild[] {
  const { takesChildren } = shapeOf(tag, lowering.options);
  const children: TagChild[] = [];
  let run: Child[] = [];
  const endRun = (): void => {
    const [first] = run;
    if (run.length === 1 && first && !(first instanceof Element)) children.push({ text: first.text });
    else if (first)
      children.push({ routine: lowering.routine(`the content of <${tag.name}>`, lowering.body(run), first.at) });
    run = [];
  };
  for (const child of tag.children) {
    if (takesChildren && isCustom(child)) {
      endRun();
      children.push({ tag: defineTag(child as Element, lowering) });
    } else {
      run.push(child);
    }
  }
  endRun();
  return children;
}

/** Adds the tag to the manifest, after the tags inside it, and returns its index there. */
function defineTag(tag: Element, lowering: Lowering): number {
  const attributes = Array.from(tag.attributes, ([name, { raw }]): [string, string | null] => {
    if (raw === undefined) return [name, null];
    prepareExpression(tag, name, lowering);
    return [name, tag.text(name)];
  });
  const children = childrenOf(tag, lowering);
  return lowering.manifest.tags.push({ name: tag.name, at: tag.at, attributes, children }) - 1;
}

export const lowerCustom: Lower = (tag, lowering) => [
  lowering.invoke('runCustomTag', [machinery('unit', tag.at), constant(defineTag(tag, lowering), tag.at)], tag.at),
];
