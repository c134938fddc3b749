// TypeScript's types as templates see them.
import type { TypeFlags } from 'typescript/sync';
import { TEMPORAL_KINDS } from '../../calendar/date-values.js';
import { createTemporalSample } from '../types/samples.js';
import {
  BOOL,
  literalOf,
  type Member,
  type Members,
  NEVER,
  NONE,
  NUMBER,
  once,
  only,
  STR,
  type Type,
  UNKNOWN,
  union,
} from '../types/type.js';
import { callHost } from './host-calls.js';
import { is, isLibrary, type KindName, spansOf } from './nodes.js';
import { getConstituentTypes, type Program, type TsSymbol, type TsType } from './program.js';

/** What the type parameters of a generic function stand for in one call. */
export type Bindings = ReadonlyMap<TsType, Type>;

export const NO_BINDINGS: Bindings = new Map();

/** Members named by a symbol or with `#`. */
const HIDDEN = /^(?:__|[^\w$])?[@#]/;
const ITERATOR = /^(?:__|[^\w$])@(?:asyncI|i)terator(?:@|$)/;
const TO_STRING_TAG = /^(?:__|[^\w$])@toStringTag(?:@|$)/;
const SPECIAL_METHOD = /^__[a-z]+__$/;
const CLASS_MEMBERS: KindName[] = ['PropertyDeclaration', 'Parameter', 'GetAccessor'];

export class HostTypes {
  readonly program: Program;
  readonly #known = new WeakMap<Bindings, Map<TsType, Type>>();

  constructor(program: Program) {
    this.program = program;
  }

  isA(type: TsType, ...flags: (keyof typeof TypeFlags)[]): boolean {
    return flags.some((flag) => (type.flags & this.program.typescript.TypeFlags[flag]) !== 0);
  }

  typeArguments(type: TsType): readonly TsType[] {
    return type.isTypeReference() ? this.program.checker.getTypeArguments(type) : [];
  }

  /** Promises are awaited wherever a template meets them. */
  convert(type: TsType | undefined, bindings = NO_BINDINGS): Type {
    if (type === undefined) return UNKNOWN;
    const known = this.#known.get(bindings) ?? new Map<TsType, Type>();
    this.#known.set(bindings, known);
    if (!known.has(type)) {
      // A tuple that holds itself finds this.
      known.set(type, UNKNOWN);
      known.set(type, this.#convert(type, bindings));
    }
    return known.get(type) as Type;
  }

  #convert(type: TsType, bindings: Bindings): Type {
    const { program } = this;
    if (this.isA(type, 'Null', 'Undefined')) return program.hasStrictNulls ? NONE : UNKNOWN;
    if (this.isA(type, 'Boolean')) return BOOL;
    if (this.isA(type, 'Union')) return union(getConstituentTypes(type).map((part) => this.convert(part, bindings)));
    if (type.isStringLiteralType()) return only({ kind: 'str', value: type.value });
    if (type.isNumberLiteralType()) return only({ kind: 'number', value: type.value });
    if (type.isBooleanLiteralType()) return only({ kind: 'bool', value: type.value });
    if (this.isA(type, 'StringLike')) return STR;
    if (this.isA(type, 'NumberLike', 'BigIntLike')) return NUMBER;
    if (this.isA(type, 'TypeParameter')) return bindings.get(type) ?? UNKNOWN;
    if (this.isA(type, 'Never')) return NEVER;
    if (this.isA(type, 'Intersection')) {
      const parts = getConstituentTypes(type);
      // A brand leaves a string a string.
      const plain = parts.find((part) => this.isA(part, 'StringLike', 'NumberLike', 'BigIntLike', 'BooleanLike'));
      if (plain) return this.convert(plain);
      if (!parts.every((part) => this.isA(part, 'Object'))) return UNKNOWN;
    } else if (!this.isA(type, 'Object')) return UNKNOWN;
    return this.#convertObject(type, bindings);
  }

  #convertObject(type: TsType, bindings: Bindings): Type {
    const { checker, typescript } = this.program;
    const symbol = type.getSymbol();
    const kinds = symbol?.declarations ?? [];
    const isForeign = kinds.some(({ path }) => isLibrary(path));
    const properties = once(
      () => new Map(checker.getPropertiesOfType(type).map((property) => [property.name, property])),
    );
    const parameter = (index: number) => once(() => this.#item(this.typeArguments(type)[index], bindings));
    const members = this.#membersOf(type, properties, bindings);
    switch (isForeign ? symbol?.name : '') {
      case 'Array':
      case 'ReadonlyArray':
        return only({ kind: 'list', item: parameter(0), members });
      case 'Set':
      case 'ReadonlySet':
        return only({ kind: 'set', item: parameter(0), members });
      case 'Map':
      case 'ReadonlyMap':
        return only({ kind: 'dict', item: parameter(0), entry: parameter(1), members });
      case 'Uint8Array':
      case 'Buffer':
        return only({ kind: 'bytes', members });
      case 'Date':
        return only({ kind: 'native', sample: () => new Date(0), members });
      case 'Object':
      case 'Function':
        return UNKNOWN;
    }
    const temporalKind = TEMPORAL_KINDS.find((kind) => kind === symbol?.name);
    // As at run time, the tag identifies Temporal's classes, so those of a polyfill are included.
    if (temporalKind && this.#getStringTag(properties()) === `Temporal.${temporalKind}`) {
      return only({ kind: 'native', sample: once(() => createTemporalSample(temporalKind)), members });
    }
    if (symbol?.name === 'Markup' && properties().has('toString')) return STR;
    if (!symbol && type.isTupleType()) {
      const items = this.typeArguments(type).map((item) => this.#item(item, bindings));
      const item = once(() => ({ ...union(items), isLoose: true }));
      const isFixed = type.getTarget().elementFlags.every((flags) => flags === typescript.ElementFlags.Required);
      return only({ kind: 'list', item, items: isFixed ? items : undefined, members });
    }
    if (properties().has('then')) {
      const awaited = checker.getAwaitedType(type);
      if (awaited !== type) return this.convert(awaited, bindings);
    }
    const [calls, constructors] = [checker.getSignaturesOfType(type, 0), checker.getSignaturesOfType(type, 1)];
    if (calls.length + constructors.length > 0) {
      const signatures = calls.length > 0 ? calls : constructors;
      // A class is not called by Cheetah, and a function with both signatures may be either.
      const kind = constructors.length === 0 ? 'function' : 'object';
      const all = { ...members, isOpaque: true, others: calls.length > 0 ? UNKNOWN : undefined };
      return only({ kind, members: all, call: (call) => callHost(this, signatures, call, bindings) });
    }

    const names = [...properties().keys()];
    const indexed = checker.getIndexInfosOfType(type).map((info) => this.#item(info.valueType, bindings));
    if (names.length + indexed.length === 0) return UNKNOWN;
    const iterator = properties().get(names.find((name) => ITERATOR.test(name)) ?? '');
    // A subclass of one of JavaScript's collections also has the methods of Python's.
    const isCollection = iterator && (properties().has('forEach') || properties().has('subarray'));
    const isMap = isCollection && properties().has('get');
    const isDynamic = ['__getattr__', '__getitem__', '__missing__', 'stack'].some((name) => properties().has(name));
    const isInstance = ((symbol?.flags ?? 0) & typescript.SymbolFlags.Class) !== 0;
    const isSpecial = names.some((name) => SPECIAL_METHOD.test(name));
    const isLiteral = kinds.some((kind) => is(this.program, kind, 'ObjectLiteralExpression'));
    return only({
      kind: 'object',
      item: iterator && once(() => (isMap || isSpecial ? UNKNOWN : this.#yielded(iterator, bindings))),
      call: properties().has('__call__') ? () => UNKNOWN : undefined,
      members: {
        ...members,
        others: isCollection || isDynamic ? UNKNOWN : indexed.length > 0 ? union(indexed) : undefined,
        mayBeDict: !isInstance && !iterator,
        isOpaque: isSpecial || (isForeign && !isLiteral && symbol?.name !== '__type'),
      },
    });
  }

  #getStringTag(properties: Map<string, TsSymbol>): unknown {
    const property = properties.values().find(({ name }) => TO_STRING_TAG.test(name));
    return property && literalOf(this.convert(this.program.checker.getTypeOfSymbol(property)));
  }

  /** `never[]` is an empty array that will be filled. */
  #item(type: TsType | undefined, bindings: Bindings): Type {
    const item = this.convert(type, bindings);
    return item.arms.length === 0 ? UNKNOWN : item;
  }

  #yielded(method: TsSymbol, bindings: Bindings): Type {
    const { checker } = this.program;
    const [signature] = checker.getSignaturesOfType(checker.getTypeOfSymbol(method), 0);
    const iterator = signature && checker.getReturnTypeOfSignature(signature);
    const isStandard = /Iterator|Generator/.test(iterator?.getSymbol()?.name ?? '');
    return iterator && isStandard ? this.#item(this.typeArguments(iterator)[0], bindings) : UNKNOWN;
  }

  #membersOf(type: TsType, properties: () => Map<string, TsSymbol>, bindings: Bindings): Members {
    const found = new Map<string, Member | undefined>();
    return {
      label: once(() => this.program.checker.typeToString(type)),
      firstArgument: () => this.convert(this.typeArguments(type)[0], bindings),
      names: once(() => [...properties().keys()].filter((name) => !HIDDEN.test(name))),
      get: (name) => {
        if (!found.has(name)) {
          const property = properties().get(name);
          found.set(name, property && this.#memberOf(property, bindings));
        }
        return found.get(name);
      },
    };
  }

  #memberOf(property: TsSymbol, bindings: Bindings): Member {
    const { program } = this;
    const isOptional = (property.flags & program.typescript.SymbolFlags.Optional) !== 0;
    // A class gives each of its instances every field.
    const isField = (): boolean => property.declarations.some((node) => is(program, node, ...CLASS_MEMBERS));
    const type = once(() => this.#item(program.checker.getTypeOfSymbol(property), bindings));
    return {
      name: property.name,
      get type() {
        return type();
      },
      mayBeAbsent: isOptional && !isField(),
      declarations: once(() => spansOf(program, property)),
      documentation: () => program.checker.getDocumentationCommentOfSymbol(property),
    };
  }
}
