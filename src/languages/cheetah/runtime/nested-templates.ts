// `Template`, as a template sees it: called to make another template, tested for with `isinstance`, or extended.
import {
  callMethod,
  type Dict,
  defineType,
  isNone,
  isText,
  native,
  type PyType,
  PyTypeError,
  str,
  toHost,
} from '../../../python/values/index.js';
import type { Unit } from '../../../render/unit.js';
import type { CheetahOptions, Host } from './host.js';
import { SCOPE } from './scope.js';
import type { InstanceOptions } from './template.js';

type TemplateClass = new (options?: InstanceOptions) => object;

const INSTANCE_OPTIONS = ['searchList', 'namespaces', 'filter', 'filtersLib', 'errorCatcher'];

const classes = new WeakMap<object, TemplateClass>();

/** The class that one of these types stands for; any other value as it is. */
export const classBehind = (value: unknown): unknown => classes.get(value as object) ?? value;

function instanceOptions(keywords: Dict): InstanceOptions {
  const given = INSTANCE_OPTIONS.filter((name) => !isNone(keywords.get(name)));
  return Object.fromEntries(
    given.map((name) => [name, name === 'filtersLib' ? toHost(keywords.get(name)) : keywords.get(name)]),
  );
}

function typeFor(Class: TemplateClass): PyType {
  const construct = native('Template(**options)', (keywords: Dict) => new Class(instanceOptions(keywords)));
  const type = defineType('Template', { matches: (value) => value instanceof Class, construct });
  classes.set(type, Class);
  return type;
}

export function templateType(
  base: TemplateClass,
  outer: Host,
  classOf: (unit: Unit, host: Host) => TemplateClass,
): PyType {
  const compile = (source: unknown, file: unknown, keywords: Dict): TemplateClass => {
    if (isNone(source) === isNone(file))
      throw new PyTypeError('a template needs either a source or a file, and not both');
    const host = outer.forNested(
      (toHost(keywords.get('compilerSettings')) ?? undefined) as CheetahOptions['compilerSettings'],
    );
    if (isText(file)) return classOf(host.load(str(file)), host);
    return classOf(host.compile('<nested template>', str(source ?? callMethod(file, 'read'))), host);
  };
  const type = defineType('Template', {
    matches: (value) => SCOPE in Object(value),
    construct: native(
      'Template(source=, namespaces=, searchList=, file=, **options)',
      (source: unknown, namespaces: unknown, searchList: unknown, file: unknown, keywords: Dict) => {
        const Class = isNone(source) && isNone(file) ? base : compile(source, file, keywords);
        return new Class(instanceOptions(keywords.set('namespaces', namespaces).set('searchList', searchList)));
      },
    ),
    attributes: {
      compile: native('compile(source=, file=, **options)', (source: unknown, file: unknown, keywords: Dict) =>
        typeFor(compile(source, file, keywords)),
      ),
    },
  });
  classes.set(type, base);
  return type;
}
