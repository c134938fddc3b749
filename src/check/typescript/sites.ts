// The calls that run templates, and the names that each gives to its template.
import { loose, type Member, type Members, mapArms, once, only, UNKNOWN } from '../types/type.js';
import {
  ANY_NAMES,
  changeMembers,
  layered,
  NO_NAMES,
  namesOfData,
  type Page,
  type Site,
  URL_FUNCTION,
} from '../walk/site.js';
import type { HostTypes } from './host-types.js';
import { is, isText, spansOf } from './nodes.js';
import { getConstituentTypes, type TsNode, type TsType } from './program.js';

/** A site without its template. Its types are asked for when they are first needed. */
export type SiteTypes = () => Pick<Site, 'names' | 'page'>;

export function propertyType(
  { program: { checker } }: HostTypes,
  type: TsType | undefined,
  name: string,
): TsType | undefined {
  const property = type && checker.getPropertyOfType(type, name);
  return property && checker.getTypeOfSymbol(property);
}

/** As a value `{}` may be anything, but as data it has no names. */
export function namesOf(types: HostTypes, type: TsType | undefined): Members {
  if (type === undefined) return ANY_NAMES;
  const { checker } = types.program;
  const isEmpty =
    types.isA(type, 'Object') &&
    checker.getPropertiesOfType(type).length + checker.getIndexInfosOfType(type).length === 0;
  return isEmpty || types.isA(type, 'Undefined') ? NO_NAMES : namesOfData(types.convert(type));
}

const neverAbsent = (members: Members): Members =>
  changeMembers(members, (member) => ({ ...member, mayBeAbsent: false }));

function contextMember(types: HostTypes, type: TsType): Members {
  // An application may make its contexts of a subclass.
  const open = mapArms(types.convert(type), (arm) =>
    only({ ...arm, members: arm.members && { ...arm.members, others: UNKNOWN } }),
  );
  return { ...NO_NAMES, get: (name) => (name === '__ctx__' ? { name, type: open } : undefined) };
}

/** `ctx.runTemplate(name, names)`. Each page sets those of the optional locals that it needs. */
export const typesOfRun = (types: HostTypes, context: TsNode, given: readonly TsNode[]): SiteTypes =>
  once(() => {
    const { checker } = types.program;
    const type = checker.getTypeAtLocation(context);
    const locals = changeMembers(namesOf(types, propertyType(types, type, 'locals')), (member) =>
      member.mayBeAbsent ? { ...member, type: loose(member.type) } : member,
    );
    const layers = given.map((node) => namesOf(types, checker.getTypeAtLocation(node)));
    return { names: neverAbsent(layered(...layers, locals, contextMember(types, type))) };
  });

/** `resources.loadTemplate(name).render(data)` */
export const typesOfRender = (types: HostTypes, data: TsNode | undefined): SiteTypes =>
  once(() => ({ names: data ? namesOf(types, types.program.checker.getTypeAtLocation(data)) : NO_NAMES }));

/** The value of a property of an object literal. For a method, that is the method. */
export function propertyNode(types: HostTypes, object: TsNode, name: string): TsNode | undefined {
  const { program } = types;
  const contentOf = (property: TsNode | undefined): TsNode | undefined =>
    is(program, property, 'ShorthandPropertyAssignment') ? property?.name : (property?.initializer ?? property);
  const own =
    is(program, object, 'ObjectLiteralExpression') && object.properties?.find((each) => each.name?.text === name);
  if (own) return contentOf(own);
  const symbol = is(program, object, 'Identifier') ? program.checker.getSymbolAtLocation(object) : undefined;
  const [constant] = symbol ? program.resolveDeclarations(symbol) : [];
  if (is(program, constant?.initializer, 'ObjectLiteralExpression'))
    return propertyNode(types, constant?.initializer as TsNode, name);
  const property = program.checker.getPropertyOfType(program.checker.getTypeAtLocation(object), name);
  const declarations = property ? program.resolveDeclarations(property) : [];
  return contentOf(declarations.find((node) => is(program, node.parent, 'ObjectLiteralExpression')));
}

function actionsOf(types: HostTypes, options: TsNode, listed: TsType | undefined): Members {
  const { program } = types;
  const { arms } = types.convert(listed);
  const names = arms.flatMap(({ value }) => (value === undefined ? [] : String(value)));
  const declarations = (name: string) => () => {
    const actions = propertyNode(types, options, 'actions');
    const symbol = actions && program.checker.getPropertyOfType(program.checker.getTypeAtLocation(actions), name);
    return symbol ? spansOf(program, symbol) : [];
  };
  return {
    ...NO_NAMES,
    names: () => names,
    get: (name) =>
      names.includes(name) ? { name, type: only({ kind: 'function' }), declarations: declarations(name) } : undefined,
    others: names.length < arms.length ? UNKNOWN : undefined,
  };
}

/** Absent keys of `session` and `query` read as None. */
function lenient(member: Member): Member {
  if (member.name === 'url') return URL_FUNCTION;
  if (member.name !== 'session' && member.name !== 'query') return member;
  return {
    ...member,
    type: mapArms(member.type, (arm) => only({ ...arm, members: arm.members && neverAbsent(arm.members) })),
  };
}

/** `app.page(pattern, options)`, whose result says in its type what the template sees. */
export const typesOfPage = (types: HostTypes, call: TsNode, options: TsNode): SiteTypes =>
  once(() => {
    const { program } = types;
    const declared = propertyType(types, program.checker.getTypeAtLocation(call), 'types');
    const parts =
      declared && types.isA(declared, 'Union')
        ? getConstituentTypes(declared).find((part) => types.isA(part, 'Object'))
        : declared;
    const [state, data, access, common] = ['state', 'data', 'access', 'common'].map((name) =>
      namesOf(types, propertyType(types, parts, name)),
    ) as [Members, Members, Members, Members];
    // When a call has an error, TypeScript may give up on its hooks and take the defaults.
    const isLost = (hook: string, names: Members): boolean => {
      const node = names === NO_NAMES && propertyNode(types, options, hook);
      const [signature] = node ? program.checker.getSignaturesOfType(program.checker.getTypeAtLocation(node), 0) : [];
      const result = signature && types.convert(program.checker.getReturnTypeOfSignature(signature));
      return Boolean(result?.arms.some(({ members }) => members?.mayBeDict && !members.isOpaque));
    };
    if (isLost('state', state) || isLost('data', data) || isLost('guard', access))
      return { names: ANY_NAMES, page: { state: ANY_NAMES, actions: ANY_NAMES } };
    const actions = actionsOf(types, options, propertyType(types, parts, 'action'));
    const page: Page = {
      state,
      actions: actions.names().length === 0 && propertyNode(types, options, 'actions') ? ANY_NAMES : actions,
    };
    return { names: layered(state, data, access, changeMembers(common, lenient)), page };
  });

export const textOf = (types: HostTypes, node: TsNode | undefined): string | undefined => {
  if (node === undefined || isText(types.program, node)) return node?.text;
  const [arm, other] = types.convert(types.program.checker.getTypeAtLocation(node)).arms;
  return typeof arm?.value === 'string' && !other ? arm.value : undefined;
};
