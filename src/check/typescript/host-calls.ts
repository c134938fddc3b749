// Calls of the application's functions. Python's values arrive there as plain ones, and keywords as a last object.
import { didYouMean } from '../../errors/suggest.js';
import { describe, quoted } from '../types/describe.js';
import { fits, isRequired } from '../types/fits.js';
import {
  type Argument,
  anyOf,
  type Call,
  type CallFault,
  callQuietly,
  entryOf,
  has,
  isUnknown,
  itemOf,
  loose,
  mapArms,
  mayBeNone,
  only,
  type Type,
  UNKNOWN,
  widened,
  withoutNone,
} from '../types/type.js';
import type { Bindings, HostTypes } from './host-types.js';
import { is } from './nodes.js';
import { getConstituentTypes, type TsSignature, type TsType } from './program.js';

interface Parameter {
  readonly name: string;
  readonly type: TsType;
  readonly isOptional: boolean;
  readonly isRest: boolean;
  /** In JavaScript, its type is only that of its default. */
  readonly isGuessed: boolean;
}

type Fault = [code: CallFault, reason: string, at?: number];

const DEEPEST = 3;
const knownParameters = new WeakMap<TsSignature, Parameter[]>();

function parametersOf({ program }: HostTypes, signature: TsSignature): Parameter[] {
  const parameters =
    knownParameters.get(signature) ??
    signature.getParameters().map((symbol) => {
      const [node] = program.resolveDeclarations(symbol);
      // Of a parameter that TypeScript made up, or one in JavaScript, too little is known.
      const isJavaScript = /\.[cm]?jsx?$/.test(node?.getSourceFile().fileName ?? '');
      const isVague = isJavaScript || !is(program, node, 'Parameter');
      return {
        name: symbol.name,
        type: program.checker.getTypeOfSymbol(symbol),
        isOptional: isVague || Boolean(node?.questionToken ?? node?.initializer ?? node?.dotDotDotToken),
        isRest: node === undefined || node.dotDotDotToken !== undefined,
        isGuessed: isJavaScript && node?.initializer !== undefined,
      };
    });
  knownParameters.set(signature, parameters);
  return parameters;
}

/** One signature, tried against one call. */
class Match {
  readonly faults: Fault[] = [];
  readonly #types: HostTypes;
  readonly #call: Call;
  readonly #signature: TsSignature;
  readonly #parameters: Parameter[];
  readonly #generics: readonly TsType[];
  #bindings: Bindings;

  constructor(types: HostTypes, signature: TsSignature, call: Call, bindings: Bindings) {
    this.#types = types;
    this.#call = call;
    this.#signature = signature;
    this.#parameters = parametersOf(types, signature);
    this.#generics = signature.getTypeParameters();
    this.#bindings = bindings;
    this.#count();
    for (const [index, argument] of call.positional.entries()) this.#check(argument, this.#parameterAt(index));
    if (call.keywords.length > 0 && !call.isSpread) this.#checkKeywords();
  }

  /** Runs the template's lambdas with the types of their parameters. */
  result(): Type {
    const types = this.#types;
    const { checker } = types.program;
    const isCallback = ({ type }: Argument): boolean => has(type, 'function');
    const given = [...this.#call.positional.entries()];
    // A callback's parameters may depend on the other arguments.
    for (const [index, argument] of [
      ...given.filter(([, a]) => !isCallback(a)),
      ...given.filter(([, a]) => isCallback(a)),
    ]) {
      const parameter = this.#parameterAt(index);
      if (parameter && (this.#generics.length > 0 || isCallback(argument)))
        this.#infer(parameter.type, argument.type, 0);
    }
    const result = types.convert(checker.getReturnTypeOfSignature(this.#signature), this.#bindings);
    if (!this.#call.positional.some(isCallback)) return result;
    // A callback may have chosen among the arms, as that of `filter` does.
    return mapArms(loose(result), (arm) =>
      only(arm.kind === 'list' ? { ...arm, item: () => loose(itemOf(only(arm))) } : arm),
    );
  }

  #parameterAt(index: number): Parameter | undefined {
    const last = this.#parameters.at(-1);
    if (!last?.isRest || index < this.#parameters.length - 1) return this.#parameters[index];
    const isArray = /Array$/.test(last.type.getSymbol()?.name ?? '');
    const [item] = isArray ? this.#types.typeArguments(last.type) : [];
    return item && { ...last, type: item, isOptional: false };
  }

  #count(): void {
    const { name, positional, keywords, isSpread } = this.#call;
    const parameters = this.#parameters;
    const count = positional.length + Number(keywords.length > 0);
    const isNeeded = ({ isOptional, type }: Parameter): boolean =>
      !isOptional && !this.#types.isA(type, 'Void') && !has(this.#types.convert(type), 'none');
    const missing = parameters.slice(count).find(isNeeded);
    if (missing && !isSpread && keywords.length === 0) {
      this.faults.push(['wrong-arguments', `${name}() needs the argument "${missing.name}"`]);
    } else if (positional.length > parameters.length && !parameters.at(-1)?.isRest) {
      const most = `${parameters.length || 'no'} argument${parameters.length === 1 ? '' : 's'}`;
      const reason = `${name}() takes ${most}, not ${positional.length}`;
      this.faults.push(['wrong-arguments', reason, positional[parameters.length]?.at]);
    }
  }

  #check(argument: Argument, parameter: Parameter | undefined): void {
    if (!parameter) return;
    const wanted = this.#types.convert(parameter.type, this.#bindings);
    this.#compare(argument, parameter.name, wanted, parameter.isOptional);
  }

  #compare({ type, at, text }: Argument, parameter: string, wanted: Type, isOptional: boolean): void {
    const { name } = this.#call;
    const takesNone = isOptional || isUnknown(wanted) || has(wanted, 'none') || !this.#types.program.hasStrictNulls;
    if (!fits(takesNone ? withoutNone(type) : type, wanted)) {
      const shown = wanted.arms.some(({ value }) => typeof value === 'string') ? type : widened(type);
      const reason = `${name}() takes ${describe(withoutNone(wanted))} as "${parameter}", not ${describe(shown)}`;
      this.faults.push(['wrong-arguments', reason, at]);
    } else if (!takesNone && mayBeNone(type)) {
      this.faults.push([
        'may-be-none',
        `${quoted(text)} may be None, which ${name}() cannot take as "${parameter}"`,
        at,
      ]);
    }
  }

  #checkKeywords(): void {
    const { name, positional, keywords } = this.#call;
    const parameter = this.#parameterAt(positional.length);
    if (!parameter && this.#parameters.at(-1)?.isRest) return;
    const wanted = parameter && withoutNone(this.#types.convert(parameter.type, this.#bindings));
    if (wanted && isUnknown(wanted)) return;
    const options = wanted?.arms.flatMap(({ kind, members }) => (kind === 'object' && members) || []) ?? [];
    if (options.length === 0) {
      const reason = `${name}() takes no keywords here: they arrive as one object, after the other arguments`;
      this.faults.push(['wrong-arguments', reason, keywords[0]?.nameAt]);
      return;
    }
    for (const keyword of keywords) {
      const members = options.flatMap(
        (each) => each.get(keyword.name) ?? (each.others && { name, type: each.others }) ?? [],
      );
      for (const member of members) this.#call.resolve(keyword, member);
      if (members.length > 0) {
        this.#compare(keyword, keyword.name, anyOf(...members.map(({ type }) => type)), false);
      } else {
        const advice = didYouMean(
          keyword.name,
          options.flatMap((each) => each.names()),
        );
        this.faults.push(['wrong-arguments', `${name}() has no keyword "${keyword.name}"${advice}`, keyword.nameAt]);
      }
    }
    const lacking = options.map((each) =>
      each.names().find((key) => isRequired(each.get(key)) && !keywords.some((given) => given.name === key)),
    );
    if (this.faults.length === 0 && !lacking.includes(undefined)) {
      this.faults.push(['wrong-arguments', `${name}() needs the keyword "${lacking[0]}"`]);
    }
  }

  #infer(wanted: TsType, given: Type, depth: number): void {
    const types = this.#types;
    const { program } = types;
    if (depth > DEEPEST) return;
    if (this.#generics.includes(wanted)) {
      const before = this.#bindings.get(wanted);
      this.#bindings = new Map([...this.#bindings, [wanted, before ? anyOf(before, widened(given)) : widened(given)]]);
    } else if (types.isA(wanted, 'Union')) {
      const parts = getConstituentTypes(wanted).filter((part) => !types.isA(part, 'Null', 'Undefined'));
      if (parts.length === 1) this.#infer(parts[0] as TsType, withoutNone(given), depth);
    } else if (types.isA(wanted, 'Object')) {
      const name = wanted.getSymbol()?.name ?? '';
      const [first, second] = types.typeArguments(wanted);
      if (first && /^(?:Readonly)?(?:Array|Set|Map)$|^Iterable$/.test(name))
        this.#infer(first, itemOf(given), depth + 1);
      if (second && name.endsWith('Map')) this.#infer(second, mapArms(given, entryOf), depth + 1);
      const [callback] = has(given, 'function') ? program.checker.getSignaturesOfType(wanted, 0) : [];
      if (!callback) return;
      const passed = parametersOf(types, callback).filter(({ isRest }) => !isRest);
      const result = callQuietly(
        given,
        passed.map(({ type }) => types.convert(type, this.#bindings)),
      );
      this.#infer(program.checker.getReturnTypeOfSignature(callback), result, depth + 1);
    }
  }
}

export function callHost(types: HostTypes, signatures: readonly TsSignature[], call: Call, bindings: Bindings): Type {
  if (signatures.some((each) => parametersOf(types, each).some(({ isGuessed }) => isGuessed))) return UNKNOWN;
  const matches = signatures.map((signature) => new Match(types, signature, call, bindings));
  const passing = matches.filter(({ faults }) => faults.length === 0);
  if (passing.length === 0) {
    const [nearest] = matches.toSorted((a, b) => a.faults.length - b.faults.length);
    for (const fault of nearest?.faults ?? []) call.complain(...fault);
    return matches.length === 1 && nearest ? nearest.result() : UNKNOWN;
  }
  // TypeScript takes the first that fits. Fitting is laxer here, so the others stay possible.
  const results = passing.map((match) => match.result());
  const isKnown = (type: Type): boolean =>
    !isUnknown(withoutNone(type)) && !(has(type, 'list') && isUnknown(itemOf(type)));
  const isSure = call.positional.every(({ type }) => !isUnknown(type));
  const known = isSure && results.some(isKnown) ? results.filter(isKnown) : results;
  return known.length === 1 ? (known[0] as Type) : anyOf(...known);
}
