import type { Language } from '../../loading/language.js';
import { MISSING, PySyntaxError } from '../../python/values/index.js';
import { NameScope } from '../../render/name-scope.js';
import type { Routine } from '../../render/unit.js';
import { markersOf, type WithYaptuOptions } from './options.js';
import { parseYaptu } from './syntax/parse.js';

export const yaptuLanguage: Language<'yaptu'> = {
  name: 'yaptu',
  defaultEscape: 'none',

  parse(source, { limits, options }) {
    const { python2 } = options;
    const { yaptu = {} } = options as WithYaptuOptions;
    const { preprocess, onError } = yaptu;
    const handlesErrors = onError !== undefined;
    return parseYaptu(source, { ...markersOf(yaptu), preprocess, handlesErrors, python2, nesting: limits.nesting });
  },

  link(unit, loader) {
    const environment = loader.environmentFor(yaptuLanguage);
    const body = unit.routines[1] as Routine;
    // A string is the reason why the expression could not be parsed.
    unit.linked = (code: string, fault: Error | string): unknown => {
      const error = typeof fault === 'string' ? new PySyntaxError(fault) : fault;
      const onError = (loader.options as WithYaptuOptions).yaptu?.onError;
      if (onError) return onError(code, error);
      throw error;
    };
    return (data, output, mode, depth) => {
      const scope = new NameScope(environment, output, data);
      const context = scope.findLocal('__ctx__');
      if (context !== MISSING) scope.knownContext = context;
      scope.depth = depth;
      return body.in(mode)(scope, '');
    };
  },
};
