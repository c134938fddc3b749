// A PSP page is a class, as a Cheetah template is, so it can extend and include Cheetah files as well as its own kind.

import type { Language } from '../../loading/language.js';
import type { UnitLoader } from '../../loading/unit-loader.js';
import type { Unit } from '../../render/unit.js';
import { classOptionsOf, hostOf } from '../cheetah/language.js';
import { Caches } from '../cheetah/runtime/caches.js';
import type { Host } from '../cheetah/runtime/host.js';
import * as runtime from '../cheetah/runtime/index.js';
import { type Definition, link } from '../cheetah/runtime/link.js';
import { CheetahTemplate, writeTemplate } from '../cheetah/runtime/template.js';
import { classTreeOf } from './class-tree.js';
import { HELPERS, helpers } from './runtime/helpers.js';

const hosts = new WeakMap<UnitLoader, Host>();

function withHelpers(unit: Unit): Unit {
  unit.names[HELPERS] = helpers;
  return unit;
}

/** Cheetah's class asks for a module as a `.tmpl` file. Where there is none, this host answers with the `.psp` file. */
function pspHostOf(loader: UnitLoader): Host {
  const cheetah = hostOf(loader);
  const fileFor = (name: string): string => {
    const page = name.replace(/\.tmpl$/, '.psp');
    return page !== name && !loader.has(name) && loader.has(page) ? page : name;
  };
  const host = hosts.get(loader) ?? {
    ...cheetah,
    forIncludes: undefined,
    has: (name) => loader.has(fileFor(name)),
    load(name) {
      const file = name.endsWith('.tmpl') ? fileFor(name) : name;
      if (!file.endsWith('.tmpl')) return withHelpers(loader.load(file, pspLanguage));
      // Linked here, so that what it includes is read as Cheetah.
      return link(cheetah.load(file), cheetah, CheetahTemplate).unit;
    },
  };
  hosts.set(loader, host);
  return host;
}

/** The class of a PSP file's unit. */
export const linkPsp = (unit: Unit, loader: UnitLoader): Definition =>
  link(withHelpers(unit), pspHostOf(loader), CheetahTemplate);

export const pspLanguage: Language<'psp'> = {
  name: 'psp',
  defaultEscape: 'none',
  runtime,
  parse: (source, loader) => classTreeOf(source, loader, classOptionsOf(loader)),
  link(unit, loader) {
    const caches = new Caches();
    return (data, output, mode, depth) => {
      const scope = linkPsp(unit, loader).start(data, output);
      scope.depth = depth;
      scope.knownCaches = caches;
      return writeTemplate(scope, '', mode, 'page');
    };
  },
};
