import { staticData } from '../../../compiler/build.js';
import type { TemplateTree } from '../../../compiler/tree.js';
import type { Source } from '../../../errors/source.js';
import { TemplateError } from '../../../errors/template-error.js';
import type { Manifest } from '../runtime/manifest.js';
import { type Child, Element } from './element.js';
import { extractOutline } from './extract-outline.js';
import { type Lower, Lowering, type ParserOptions } from './lowering.js';
import { nest } from './nest.js';
import { isCustom, lowerCustom, shapeOf } from './tags/custom.js';
import { isVoid, lowerAnchor, lowerElement, lowerImage } from './tags/elements.js';
import { lowerExec, lowerFlush, lowerIf, lowerInclude, lowerNamespace, lowerRequire, lowerValue } from './tags/flow.js';
import { lowerForm, lowerTextarea } from './tags/form.js';
import { lowerInput } from './tags/input.js';
import { lowerLookup } from './tags/lookups.js';
import { lowerFor, lowerTree } from './tags/loops.js';
import { lowerExpand, lowerMacro, lowerUseArgument } from './tags/macros.js';
import { lowerOption, lowerSelect } from './tags/select.js';

/** Tags that their parent consumes. One that is lowered by itself is misplaced. */
const PARENT_OF: Record<string, string> = {
  'al-elif': 'al-if',
  'al-else': 'al-if',
  'al-item': 'al-lookup',
  'al-setdefault': 'al-macro',
  'al-setarg': 'al-expand',
};

const misplaced: Lower = (tag) =>
  tag.fail('unbalanced-block', `<${tag.name}> must stand directly inside <${PARENT_OF[tag.name]}>`);

const EMPTY_TAGS = new Map<string, Lower>([
  ['al-value', lowerValue],
  ['al-exec', lowerExec],
  ['al-include', lowerInclude],
  ['al-flush', lowerFlush],
  ['al-require', lowerRequire],
  ['al-elif', misplaced],
  ['al-else', misplaced],
  ['al-usearg', lowerUseArgument],
  ['al-input', lowerInput],
  ['al-img', lowerImage],
]);

const ENCLOSING_TAGS = new Map<string, Lower>([
  ['al-if', lowerIf],
  ['al-comment', () => []],
  ['al-namespace', lowerNamespace],
  ['al-for', lowerFor],
  ['al-tree', lowerTree],
  ['al-lookup', lowerLookup],
  ['al-item', misplaced],
  ['al-macro', lowerMacro],
  ['al-setdefault', misplaced],
  ['al-expand', lowerExpand],
  ['al-setarg', misplaced],
  ['al-form', lowerForm],
  ['al-select', lowerSelect],
  ['al-option', lowerOption],
  ['al-textarea', lowerTextarea],
  ['al-a', lowerAnchor],
]);

const lowerTag: Lower = (tag, lowering) => {
  const lower =
    EMPTY_TAGS.get(tag.name) ?? ENCLOSING_TAGS.get(tag.name) ?? (isCustom(tag) ? lowerCustom : lowerElement);
  const { onFault } = lowering.options;
  if (!onFault) return lower(tag, lowering);
  try {
    return lower(tag, lowering);
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error;
    onFault(error);
    return lowering.body(tag.children.flatMap(withoutDividers));
  }
};

/** What a faulty tag holds is still checked, but the tags that only it could make sense of are not faults as well. */
function withoutDividers(child: Child): Child[] {
  return child instanceof Element && Object.hasOwn(PARENT_OF, child.name) ? child.children : [child];
}

/** Parses Albatross tags. The tree's set-up returns the Manifest of what the file defines. */
export function parseAlbatross(source: Source, options: ParserOptions): TemplateTree {
  const encloses = (tag: Element): boolean => {
    if (!isCustom(tag)) return !EMPTY_TAGS.has(tag.name) && !isVoid(tag);
    const isUnknown = options.onFault && !options.getCustomTags().has(tag.name);
    return isUnknown ? new RegExp(`</${tag.name}\\b`, 'i').test(source.text) : shapeOf(tag, options).hasContent;
  };
  const lowering = new Lowering(source, options, lowerTag);
  const body = lowering.body(nest(source, options.limits.nesting, encloses));
  const { manifest, routines } = lowering;
  manifest.body = lowering.routine(`"${source.filename}"`, body, 0, true);
  routines[0]?.body.push({ kind: 'Return', value: staticData(manifest, 0), at: 0 });
  return {
    source,
    scoping: 'flat',
    routines: routines.map((routine) => ({ ...routine, body: extractOutline(routine.body, lowering, routine.at) })),
  };
}

/** What the set-up of an Albatross tree would return. */
export function manifestOf({ routines }: TemplateTree): Manifest | undefined {
  const [first] = routines[0]?.body ?? [];
  return first?.kind === 'Return' && first.value?.kind === 'StaticData' ? (first.value.value as Manifest) : undefined;
}
