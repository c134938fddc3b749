import { isRegisteredClass, registerClass, type StorableClass } from '../session/codec/registry.js';
import { Form } from './form.js';
import type { AnyTag } from './model/element.js';
import { badArgument } from './model/errors.js';
import type { Validator } from './model/field-types.js';
import { checkValidator, nameValidator, Rule, shareValidator } from './model/rules.js';
import { collectTags, isField, isTable } from './model/tree.js';
import { ClassReference } from './table/row-pattern.js';

/** The module that supplied each name. */
const owners = new Map<string, string>();

/** The file that called `callee`, less the query by which a page module is loaded again. */
function getCallerFile(callee: (...args: never[]) => unknown): string {
  const trace = { stack: '' };
  Error.captureStackTrace(trace, callee);
  return /([^\s(]+?)(?:\?[^/]*?)?:\d+:\d+\)?$/m.exec(trace.stack)?.[1]?.replace(/^file:\/\//, '') ?? '';
}

/** A module may register a name again, as it does when it is reloaded. Another module may not. */
function reserveName(name: string, module: string): void {
  const owner = owners.get(name) ?? module;
  if (owner !== module)
    throw badArgument(`The name "${name}" is registered both in ${owner} and in ${module}; change one`);
  owners.set(name, module);
}

function checkName(caller: string, name: unknown): void {
  if (typeof name !== 'string' || name === '') throw badArgument(`${caller} takes a name first`);
}

/**
 * Names a validator, so that forms which use it can be stored in sessions. Call it when the module loads.
 *
 * @example const email = registerValidator('email', z.email());
 */
export function registerValidator<Supplied extends Validator<never, unknown>>(
  name: string,
  validator: Supplied,
): Supplied {
  checkName('registerValidator', name);
  checkValidator('registerValidator', validator);
  reserveName(`validator:${name}`, getCallerFile(registerValidator));
  shareValidator(`validator:${name}`, validator);
  return validator;
}

/** The code in an element's settings, by the option that supplied it. */
export function getRules({ tagSettings }: { readonly tagSettings: object }): [option: string, rule: Rule][] {
  const rules: [string, Rule][] = [];
  for (const option in tagSettings) {
    const setting: unknown = tagSettings[option as keyof typeof tagSettings];
    if (setting instanceof Rule) rules.push([option, setting]);
  }
  return rules;
}

/** Names each validator after its path, so that adding a field does not change the names of the others. */
export function nameRules(root: AnyTag, rootPath: string): Map<string, Rule> {
  const named = new Map<string, Rule>();
  // The rows of a table share their settings.
  const visitedSettings = new Set<object>();
  function visit(tag: AnyTag, path: string): void {
    const [parts, isNew] = [tag.innerTags(), !visitedSettings.has(tag.tagSettings)];
    if (!isNew && parts.length === 0) return;
    visitedSettings.add(tag.tagSettings);
    const position = isField(tag) ? `${path}/${tag.attr ?? tag.label}` : isTable(tag) ? `${path}/${tag.attr}[]` : path;
    for (const [option, rule] of getRules(tag)) {
      if (rule.name !== undefined) continue;
      const stem = option === 'rule' ? position : `${position}@${option}`;
      rule.name = stem;
      for (let count = 2; named.has(rule.name); count++) rule.name = `${stem}#${count}`;
      named.set(rule.name, rule);
    }
    for (const part of parts) visit(part, position);
  }
  visit(root, rootPath);
  return named;
}

function collectClasses(form: Form): StorableClass[] {
  const tags = collectTags(form);
  const rowClasses = tags.flatMap((tag) =>
    isTable(tag) && tag.pattern instanceof ClassReference ? tag.pattern.type : [],
  );
  return [...[...tags, form.styles].map((part) => part.constructor as StorableClass), ...rowClasses];
}

/**
 * Defines a kind of form, and registers the validators and classes in it. Call it when the module loads.
 * The function that it returns makes a new form, loaded from a model if it receives one.
 *
 * @example
 * const guestForm = defineForm('guest', () => new Form<Guest>('Guest', [new TextField('Name', 'name')]));
 * ctx.locals.form = guestForm(guest);
 */
export function defineForm<Created extends { load(model: never): unknown }>(
  name: string,
  build: () => Created,
): (model?: Parameters<Created['load']>[0]) => Created {
  checkName('defineForm', name);
  const [module, path] = [getCallerFile(defineForm), `form:${name}`];
  const sample = build();
  if (!(sample instanceof Form)) throw badArgument(`defineForm("${name}"): the function must return a Form`);
  reserveName(path, module);
  for (const [position, { validator }] of nameRules(sample, path)) nameValidator(position, validator);
  for (const type of collectClasses(sample)) {
    if (isRegisteredClass(type)) continue;
    const className = `form-class:${type.name || name}`;
    reserveName(className, module);
    registerClass(type, { name: className, replace: true });
  }
  return (model) => {
    const form = build();
    nameRules(form as unknown as Form, path);
    if (model !== undefined) form.load(model);
    return form;
  };
}
