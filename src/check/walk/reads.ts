// Names, attributes and subscripts.
import { didYouMean } from '../../errors/suggest.js';
import { UNTRANSLATED } from '../../i18n/translations.js';
import type { Attribute, Expression, MappedAttribute, Name, Placeholder, Subscript } from '../../python/syntax/ast.js';
import { getItem, translators } from '../../python/values/index.js';
import { isPython2Method } from '../../python/values/python2/methods.js';
import { attributeNames, attributeOf, memberIn } from '../types/attributes.js';
import { describe, describeArm, quoted } from '../types/describe.js';
import { builtinType } from '../types/natives.js';
import { allRefused, tryOut } from '../types/samples.js';
import {
  type Arm,
  anyOf,
  collectionOf,
  entryOf,
  isUnknown,
  itemOf,
  literalOf,
  loose,
  type Member,
  mapArms,
  mayBeNone,
  NEVER,
  only,
  type Span,
  type Type,
  UNKNOWN,
  union,
  widened,
  withoutNone,
} from '../types/type.js';
import type { Flow } from './flow.js';
import { constantText } from './paths.js';
import type { Walk } from './walk.js';

/** With these a template can make names of its own. */
const OPENERS = new Set(['exec', 'setattr', 'searchList', 'webInput']);

function builtinNamed(walk: Walk, name: string, isCalled: boolean): Member | undefined {
  const { globals, builtins } = walk.project.loader.environmentFor(walk.file.language);
  if (Object.hasOwn(globals, name) || /^(?:eval|locals|globals)$/.test(name)) return { name, type: UNKNOWN };
  const builtin = builtins[name] === undefined ? translators(UNTRANSLATED)[name] : builtins[name];
  if (builtin === undefined) return undefined;
  const mayBeHidden = walk.isOpen || walk.data.others !== undefined || walk.surroundings.setLocals.has(name);
  return { name, type: mayBeHidden && !isCalled ? UNKNOWN : builtinType(name, builtin, mayBeHidden) };
}

function lookUp(walk: Walk, flow: Flow, name: string, isPlaceholder: boolean, isCalled: boolean): Member | undefined {
  const variable = flow.variables.get(name);
  const outer =
    variable && !variable.isPartial
      ? undefined
      : (walk.dialect.find(name, isPlaceholder) ?? memberIn(walk.surroundings.globals, name));
  if (!variable) return outer ?? builtinNamed(walk, name, isCalled);
  const isUnsure = walk.volatile.has(name) || (variable.isPartial && !outer && walk.data.others);
  return {
    name,
    type: isUnsure ? UNKNOWN : outer ? anyOf(variable.type, outer.type) : variable.type,
    declarations: () => [...variable.declarations, ...(outer?.declarations?.() ?? [])],
  };
}

/** In the application classes, an input of any page becomes a local when its form comes back. */
function isSetByForm({ site, project }: Walk, name: string): boolean {
  if (!site.names.get('__ctx__') || !/^\w+$/.test(name)) return false;
  const control = new RegExp(`<al-(?:input|select|textarea)\\s[^<>]*\\bname=["']${name}["']`);
  return project.files.some(({ tree }) => control.test(tree.source.text));
}

export function readName(walk: Walk, node: Name | Placeholder, isCalled: boolean): Type {
  const { name } = node;
  const { flow, dialect, surroundings, file } = walk;
  const isPlaceholder = node.kind === 'Placeholder';
  const span = walk.span(node.at, name);
  const member = lookUp(walk, flow, name, isPlaceholder, isCalled);
  const fact = flow.facts.get(name);
  const known = (): string[] => [
    ...new Set([...flow.variables.keys(), ...dialect.names(), ...surroundings.globals.names()]),
    ...Object.keys(walk.project.loader.environmentFor(file.language).builtins),
  ];
  const isOpen = walk.isOpen || walk.data.others || surroundings.globals.others;
  const mayBeSet = surroundings.setLocals.has(name) || walk.volatile.has(name) || walk.written.has(name);
  if (!member && !isOpen && !mayBeSet && !fact?.isPresent && !isSetByForm(walk, name)) {
    walk.report('undefined-name', `there is no name "${name}" here${didYouMean(name, known())}`, span);
  } else if (member?.mayBeAbsent && !fact) {
    walk.report('may-be-absent', `"${name}" is optional, and reading it fails when it is absent; ${ALWAYS_SET}`, span);
    walk.flow = flow.learn({ text: name, names: [name] }, {});
  }
  if (OPENERS.has(name)) walk.isOpen = true;
  const type = walk.narrowed(node, member?.type ?? UNKNOWN);
  const offers = (): Member[] =>
    walk.within({ dialect, file }, () => known().flatMap((each) => lookUp(walk, flow, each, true, true) ?? []));
  walk.note(span, { role: 'name', name, members: member ? [member] : [], type, offers });
  return type;
}

const ALWAYS_SET = 'give it null when it has no value';

/** Reports a value that may be None where it must not be. From here on it is not, which spares further reports. */
export function refuseNone(walk: Walk, expression: Expression, consequence: string, where: Span | number): void {
  const type = walk.typeOf(expression);
  const path = walk.pathOf(expression);
  const isAlways = withoutNone(type).arms.length === 0;
  walk.report('may-be-none', `${quoted(path?.text)} ${isAlways ? 'is' : 'may be'} None, ${consequence}`, where);
  if (path) walk.flow = walk.flow.learn(path, { type: isAlways ? UNKNOWN : withoutNone(type) });
}

export const offersOf = (owner: Type, isMapped = false): Member[] =>
  owner.arms.flatMap((arm) => attributeNames(arm).flatMap((name) => attributeOf(arm, name, { isMapped }) ?? []));

/** What is common to `a.b` and `a['b']`. */
function readMember(
  walk: Walk,
  node: Attribute | MappedAttribute | Subscript,
  name: string,
  span: Span,
  find: (arm: Arm) => Member | undefined,
): Type {
  const owner = walk.typeOf(node.object);
  const { arms } = withoutNone(owner);
  const found = arms.map(find);
  const members = found.filter((member) => member !== undefined);
  const lacking = arms.filter((_, index) => !found[index]);
  const fact = walk.factOf(node);
  const isWritten = walk.written.has(name);
  const noun = node.kind === 'Subscript' ? 'key' : 'attribute';
  const subject = (): string => quoted(walk.pathOf(node.object)?.text);
  if (fact?.isPresent || isWritten) {
    // The template has tested for it or set it.
  } else if (members.length === 0 && lacking.length > 0) {
    const isKey = node.kind === 'Attribute' && lacking.every(({ kind }) => kind === 'dict');
    const advice = didYouMean(name, lacking.flatMap(attributeNames)) || (isKey ? `; for a key write ['${name}']` : '');
    walk.report('unknown-attribute', `${describe(widened({ arms }))} has no ${noun} "${name}"${advice}`, span);
  } else if (mayBeNone(owner)) {
    refuseNone(walk, node.object, `which has no ${noun} "${name}"; test it first`, span);
  } else if (lacking.length > 0 && !owner.isLoose) {
    const reason = `${subject()} may be ${describe(widened({ arms: lacking }))}, which has no ${noun} "${name}"`;
    walk.report('unknown-attribute', `${reason}; test which it is first`, span);
  } else if (!fact && !owner.isLoose && members.some(({ mayBeAbsent }) => mayBeAbsent)) {
    const holder = arms[found.findIndex((member) => member?.mayBeAbsent)] as Arm;
    const path = walk.pathOf(node);
    const reason = `"${name}" is optional in ${describeArm(holder)}, and reading it fails when it is absent`;
    walk.report('may-be-absent', `${reason}; read it with .get('${name}'), or ${ALWAYS_SET}`, span);
    if (path) walk.flow = walk.flow.learn(path, {});
  }
  const declared = isWritten || members.length === 0 ? UNKNOWN : union(members.map((member) => member.type));
  const type = walk.narrowed(node, owner.isLoose && arms.length > 1 ? loose(declared) : declared);
  const offers = (): Member[] =>
    node.kind === 'Subscript'
      ? arms.flatMap(({ members: all }) => all?.names().flatMap((key) => all.get(key) ?? []) ?? [])
      : offersOf({ arms }, node.kind === 'MappedAttribute');
  walk.note(span, { role: 'attribute', name, members: isUnknown(owner) ? [] : members, type, offers });
  return type;
}

export function readAttribute(walk: Walk, node: Attribute | MappedAttribute, isCalled: boolean): Type {
  const { name } = node;
  walk.evaluate(node.object);
  if (OPENERS.has(name) || name === '__dict__') walk.isOpen = true;
  const access = { isMapped: node.kind === 'MappedAttribute', isCalled };
  const isOld = walk.python2 && isPython2Method(name);
  return readMember(walk, node, name, walk.span(node.at, name), (arm) =>
    isOld && arm.kind !== 'object'
      ? { name, type: UNKNOWN }
      : isOld && arm.members?.mayBeDict
        ? (arm.members.get(name) ?? { name, type: UNKNOWN })
        : attributeOf(arm, name, access),
  );
}

function itemAt(arm: Arm, index: Type, isSlice: boolean): Type {
  const position = literalOf(index);
  switch (arm.kind) {
    case 'none':
      return NEVER;
    case 'str':
      return widened(only(arm));
    case 'list':
    case 'tuple':
      if (isSlice) return collectionOf(arm.kind === 'list' ? 'list' : 'iterable', itemOf(only(arm)));
      return (typeof position === 'number' && arm.items?.at(position)) || loose(itemOf(only(arm)));
    case 'dict':
    case 'object':
      return arm.members?.isOpaque || (arm.kind === 'object' && arm.item) ? UNKNOWN : loose(entryOf(arm));
    default:
      return UNKNOWN;
  }
}

export function readItem(walk: Walk, node: Subscript): Type {
  const owner = walk.evaluate(node.object);
  const index = walk.evaluate(node.index);
  const { arms } = withoutNone(owner);
  const key = constantText(node.index);
  if (key !== undefined && arms.length > 0 && arms.every(({ kind }) => kind === 'object')) {
    return readMember(walk, node, key, walk.span(node.index.at, key), ({ members }) => {
      return members?.get(key) ?? (members?.others && { name: key, type: members.others });
    });
  }
  const isSlice = node.index.kind === 'Slice';
  const trials = isSlice ? [] : tryOut([{ arms }, withoutNone(index)], getItem);
  if (allRefused(trials)) {
    const reason = `${describe(widened({ arms }))} cannot be indexed by ${describe(widened(index))}`;
    walk.report('wrong-type', reason, node.at);
  } else if (mayBeNone(owner) && !walk.factOf(node)?.isPresent) {
    refuseNone(walk, node.object, 'which has no items; test it first', node.at);
  }
  const item =
    key !== undefined && walk.written.has(key) ? UNKNOWN : mapArms(owner, (arm) => itemAt(arm, index, isSlice));
  return walk.narrowed(node, item);
}
