import type { Language } from '../../loading/language.js';
import { Output } from '../../render/output.js';
import type { Routine } from '../../render/unit.js';
import { hostOf } from './host.js';
import type { AlbatrossOptions } from './options.js';
import { Definitions } from './runtime/definitions.js';
import { runFile } from './runtime/includes.js';
import * as runtime from './runtime/index.js';
import type { Manifest } from './runtime/manifest.js';
import { AlbatrossScope } from './runtime/scope.js';
import { parseAlbatross } from './syntax/parse.js';

export const albatrossLanguage: Language<'albatross'> = {
  name: 'albatross',
  defaultEscape: 'context',
  runtime,

  parse(source, loader, onFault) {
    const { environment, customTags } = hostOf(loader);
    return parseAlbatross(source, {
      escape: environment.escape,
      python2: environment.python2,
      limits: loader.limits,
      onFault,
      features: new Set((loader.options as AlbatrossOptions).features),
      getCustomTags: () => customTags.shapes(),
    });
  },

  link(unit, loader) {
    const host = hostOf(loader);
    const setUp = new AlbatrossScope(host, new Output(), undefined);
    const manifest = (unit.routines[0] as Routine).in('')(setUp, '') as Manifest;
    const definitions = new Definitions(unit, manifest);
    unit.linked = definitions;
    if (manifest.tags.length > 0) definitions.tags.push(...host.customTags.build(unit, manifest.tags, setUp.context));
    host.register(definitions);
    const { body, macros, lookups } = definitions;
    if (macros.length + lookups.length === 0)
      return (data, output, mode) => body.in(mode)(new AlbatrossScope(host, output, data), '', undefined);
    return (data, output, mode) => runFile(definitions, new AlbatrossScope(host, output, data), '', mode);
  },
};
