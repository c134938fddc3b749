// The tags that lead elsewhere or set names: includes, macros, lookups, loops and custom tags.
import type { LoopOptions } from '../../languages/albatross/runtime/list-iterator.js';
import type { ArgumentTable, LookupEntry, MacroEntry, TagEntry } from '../../languages/albatross/runtime/manifest.js';
import type { TreeOptions } from '../../languages/albatross/runtime/tree-walk.js';
import type { Expression } from '../../python/syntax/ast.js';
import type { ParsedFile } from '../project.js';
import { memberIn } from '../types/attributes.js';
import {
  callQuietly,
  collectionOf,
  isUnknown,
  listOf,
  type Member,
  STR,
  type Type,
  UNKNOWN,
  withoutNone,
} from '../types/type.js';
import { checkControl, formOfTag, scanMarkup } from './controls.js';
import { runCustomTag } from './custom-tags.js';
import { Flow } from './flow.js';
import { isIteratorClass, iteratorType, nodesOfTree } from './iterators.js';
import { splitByValue } from './narrowing.js';
import { branch } from './statements.js';
import { attributeSpan, tagAt } from './tags.js';
import { assignName, iterate } from './targets.js';
import type { Dialect, Walk } from './walk.js';

interface Expansion {
  readonly macro: MacroEntry | undefined;
  readonly owner: ParsedFile;
  /** The file that holds the `<al-expand>`. */
  readonly file: ParsedFile;
  readonly given: ArgumentTable;
  readonly outer: Expansion | undefined;
}

const ALWAYS_THERE = ['__ctx__', '__page__', '__pages__'];

const known = <Value>(expression: Expression | undefined): Value | undefined =>
  expression?.kind === 'Constant' || expression?.kind === 'StaticData' ? (expression.value as Value) : undefined;

const routineIn = ({ names, routines }: ArgumentTable, name: string): number | undefined =>
  routines[names.indexOf(name)];

export class AlbatrossDialect implements Dialect {
  readonly #walk: Walk;
  /** The files that have run, latest last. Their definitions come before those of others. */
  readonly #reached: ParsedFile[] = [];
  readonly #running = new Set<unknown>();
  #expansion: Expansion | undefined;

  constructor(walk: Walk) {
    this.#walk = walk;
  }

  runFile(file: ParsedFile): void {
    this.#reached.push(file);
    this.#once(file, () => this.#walk.runRoutine(file, file.manifest?.body ?? 0));
  }

  find(name: string): Member | undefined {
    return memberIn(this.#walk.data, name) ?? (ALWAYS_THERE.includes(name) ? { name, type: UNKNOWN } : undefined);
  }

  names(): readonly string[] {
    return this.#walk.data.names();
  }

  text(text: string, at: number): void {
    const tag = tagAt(this.#walk.file, at);
    if (tag && text.startsWith(`<${tag.name.slice('al-'.length)}`)) checkControl(this.#walk, tag);
    else scanMarkup(this.#walk, text, at);
  }

  capture(at: number, run: () => void): void {
    const tag = tagAt(this.#walk.file, at);
    if (tag?.name === 'al-form') this.#walk.within({ form: formOfTag(this.#walk, tag) }, run);
    else run();
  }

  runtimeCall(name: string, args: readonly Expression[], at: number): Type | undefined {
    const walk = this.#walk;
    const [first, second, third, fourth] = args as Expression[] as [Expression, Expression, Expression, Expression];
    const { manifest } = walk.file;
    switch (name) {
      case 'beginLoop':
        return this.#beginLoop(known(second) as LoopOptions, third, second.at);
      case 'beginTree':
        return this.#beginTree(known(second) as TreeOptions, third, second.at);
      case 'itemsOfPass':
        return walk.evaluate(first);
      case 'python2Text':
      case 'python3Text':
        walk.evaluate(first);
        return STR;
      case 'includeTemplate':
        this.#include(second, at);
        break;
      case 'reachMacro': {
        const span = attributeSpan(walk.file, at, 'name');
        const macro = manifest?.macros[known(third) as number]?.name ?? '';
        if (span)
          walk.note(span, {
            role: 'macro',
            name: macro,
            members: [{ name: macro, type: UNKNOWN, declarations: () => [span] }],
          });
        break;
      }
      case 'expandMacro':
        this.#expand(known(second) as string, known(fourth) as ArgumentTable, at);
        break;
      case 'useArgument':
        this.#useArgument(known(second) as string);
        break;
      case 'useLookup': {
        const [owner = walk.file, lookup] = this.#definition('lookups', known(second) as string) ?? [];
        walk.evaluate(third);
        this.#lookUp(third, owner, lookup);
        break;
      }
      case 'useOwnLookup':
        walk.evaluate(fourth);
        this.#lookUp(fourth, walk.file, manifest?.lookups[known(third) as number]);
        break;
      case 'reachLookup':
        this.#keysOf(walk.file, manifest?.lookups[known(third) as number] as LookupEntry);
        break;
      case 'runCustomTag':
        runCustomTag(walk, manifest?.tags[known(third) as number] as TagEntry);
        break;
      default:
        return undefined;
    }
    return UNKNOWN;
  }

  /** What leads back to itself is followed once. */
  #once(what: unknown, run: () => void): void {
    if (this.#running.has(what)) return;
    this.#running.add(what);
    run();
    this.#running.delete(what);
  }

  #inExpansion(expansion: Expansion | undefined, file: ParsedFile, routine: number): void {
    const before = this.#expansion;
    this.#expansion = expansion;
    this.#walk.runRoutine(file, routine);
    this.#expansion = before;
  }

  #include(name: Expression, at: number): void {
    const walk = this.#walk;
    const names = walk.evaluate(name).arms.map(({ value }) => (typeof value === 'string' ? value : undefined));
    const span = attributeSpan(walk.file, at, 'name');
    const start = walk.flow;
    const ends = names.map((each) => {
      const file = walk.load(each);
      const members = file
        ? [{ name: file.name, type: UNKNOWN, declarations: () => [{ file: file.path, start: 0, end: 0 }] }]
        : [];
      if (span) walk.note(span, { role: 'template', name: each ?? '', members });
      return branch(walk, start, () => file && walk.runFile(file), names.length > 1);
    });
    walk.flow = Flow.join(...ends);
  }

  /** Undefined when there is none, or when it depends on the order in which the application loads files. */
  #definition<Kind extends 'macros' | 'lookups'>(kind: Kind, name: string) {
    const walk = this.#walk;
    const owner = this.#reached.findLast(({ manifest }) => manifest?.[kind].some((entry) => entry.name === name));
    const [found, other] = walk.project.definitions(kind, name, owner ?? walk.file);
    return other ? undefined : found;
  }

  #expand(name: string, given: ArgumentTable, at: number): void {
    const walk = this.#walk;
    const { file } = walk;
    const outer = this.#expansion;
    const [owner = file, macro] = this.#definition('macros', name) ?? [];
    const span = attributeSpan(file, at, 'name');
    const declarations = () =>
      walk.project
        .definitions('macros', name, owner)
        .flatMap(([each, { body }]) => attributeSpan(each, each.tree.routines[body]?.at ?? 0, 'name') ?? []);
    if (span) walk.note(span, { role: 'macro', name, members: [{ name, type: UNKNOWN, declarations }] });
    let isRecursive = false;
    for (let each = outer; each; each = each.outer) isRecursive ||= macro !== undefined && each.macro === macro;
    if (macro && !isRecursive) {
      this.#inExpansion({ macro, owner, file, given, outer }, owner, macro.body);
    } else if (!macro) {
      walk.isOpen = true;
      for (const routine of given.routines) walk.runRoutine(file, routine);
    }
  }

  #useArgument(name: string): void {
    let fallback: Expansion | undefined;
    for (let each = this.#expansion; each; each = each.outer) {
      const given = routineIn(each.given, name);
      if (given !== undefined) {
        this.#inExpansion(each.outer, each.file, given);
        return;
      }
      if (each.macro?.defaults.names.includes(name)) fallback = each;
    }
    const routine = fallback?.macro && routineIn(fallback.macro.defaults, name);
    if (!fallback || routine === undefined) return;
    const { owner } = fallback;
    this.#once(owner.tree.routines[routine], () => this.#inExpansion(fallback, owner, routine));
  }

  #keysOf(owner: ParsedFile, { keys }: LookupEntry): readonly Expression[] {
    const walk = this.#walk;
    walk.within({ flow: walk.flow }, () => walk.runRoutine(owner, keys));
    const [statement] = owner.tree.routines[keys]?.body ?? [];
    return statement?.kind === 'Return' && statement.value?.kind === 'List' ? statement.value.items : [];
  }

  /** Each item is a branch in which the key equals the item's own. */
  #lookUp(key: Expression, owner: ParsedFile, lookup: LookupEntry | undefined): void {
    const walk = this.#walk;
    if (!lookup) return;
    const keys = walk.within({ isMuted: true }, () => this.#keysOf(owner, lookup));
    this.#once(lookup, () => {
      const start = walk.flow;
      const sides = (values: readonly Expression[]) =>
        walk.within({ flow: start, isMuted: true }, () => splitByValue(walk, key, values));
      const flows = [...keys.map((each) => sides([each])[0]), sides(keys)[1]];
      const routines = [...lookup.items, lookup.fallback];
      walk.flow = Flow.join(
        ...flows.map((flow, index) => branch(walk, flow, () => walk.runRoutine(owner, routines[index] as number))),
      );
    });
  }

  #setIterator(name: string, kind: Parameters<typeof iteratorType>[0], value: Type, tagStart: number): void {
    const walk = this.#walk;
    const given = memberIn(walk.data, name);
    const mayBeSubclass = given ? !withoutNone(given.type).arms.every(isIteratorClass) : walk.data.others !== undefined;
    const type = iteratorType(
      kind,
      value,
      mayBeSubclass && (given !== undefined || walk.surroundings.setLocals.has(name)),
    );
    const span = attributeSpan(walk.file, tagStart, 'iter');
    const earlier = walk.flow.variables.get(name)?.declarations ?? [];
    assignName(walk, name, span?.start ?? tagStart, type);
    // It is the same iterator as the application's, or as that of an earlier loop.
    const declarations = () => [...earlier, ...(given?.declarations?.() ?? [])];
    if (span) walk.note(span, { role: 'binding', name, type, members: [{ name, type, declarations }] });
  }

  #beginLoop({ name, hasSequence, columns }: LoopOptions, sequence: Expression, at: number): Type {
    const walk = this.#walk;
    const earlier = walk.flow.variables.get(name ?? '')?.type.arms[0]?.members?.get('value');
    const item = hasSequence ? iterate(walk, sequence) : callQuietly(earlier?.type ?? UNKNOWN, []);
    const value = columns === 0 ? item : hasSequence ? listOf(item) : UNKNOWN;
    if (name !== null) this.#setIterator(name, 'ListIterator', value, at);
    return collectionOf('iterable', value);
  }

  #beginTree({ name, isLazy, foldsLevels }: TreeOptions, root: Expression, at: number): Type {
    const nodes = nodesOfTree(this.#walk.evaluate(root));
    const isGiven = memberIn(this.#walk.data, name) !== undefined;
    this.#setIterator(name, isLazy || isGiven ? 'LazyTreeIterator' : 'TreeIterator', nodes, at);
    return collectionOf('iterable', foldsLevels || isUnknown(nodes) ? UNKNOWN : nodes);
  }
}
