// `Cheetah.SettingsManager` and `Cheetah.Utils.Misc`, for templates that import them.
import {
  call,
  callMethod,
  contains,
  isDict,
  isExceptionClass,
  iterate,
  keyError,
  nativeMethods,
  natives,
  PyTypeError,
  setOwn,
  str,
  toException,
  toHost,
  truthy,
} from '../../../python/values/index.js';
import { configText, parseConfig } from './settings.js';

type Settings = Record<string, unknown>;

const isSettings = (value: unknown): value is Settings => isDict(value) && !(value instanceof Map);

function mergeInto(settings: Settings, changes: Settings): void {
  for (const [name, value] of Object.entries(changes)) {
    const old = Object.hasOwn(settings, name) ? settings[name] : undefined;
    if (isSettings(old) && isSettings(value)) mergeInto(old, value);
    else setOwn(settings, name, value);
  }
}

/** A table of settings. */
export class SettingsManager {
  readonly #settings: Settings;

  constructor(settings: Settings = {}) {
    this.#settings = settings;
  }

  settings(): Settings {
    return this.#settings;
  }

  setting(name: string, fallback?: unknown): unknown {
    if (this.hasSetting(name)) return this.#settings[name];
    if (fallback === undefined) throw keyError(name);
    return fallback;
  }

  hasSetting(name: string): boolean {
    return Object.hasOwn(this.#settings, name);
  }

  setSetting(name: string, value: unknown): void {
    setOwn(this.#settings, name, value);
  }

  copySettings(): Settings {
    return { ...this.#settings };
  }

  deepcopySettings(): Settings {
    return structuredClone(this.#settings);
  }

  /** With `merge`, a nested table is changed key by key. */
  updateSettings(changes: unknown, merge: unknown = true): void {
    const given = toHost(changes);
    if (!isSettings(given)) throw new PyTypeError('settings must be a dict whose keys are strings');
    if (truthy(merge)) mergeInto(this.#settings, given);
    else for (const [name, value] of Object.entries(given)) this.setSetting(name, value);
  }

  updateSettingsFromConfigStr(text: unknown, convert: unknown = true, merge: unknown = true): void {
    this.updateSettings(parseConfig(str(text), truthy(convert)), merge);
  }

  getConfigString(): string {
    return configText(this.#settings);
  }
}

nativeMethods(
  SettingsManager.prototype,
  'setting(name, default=)',
  'updateSettings(newSettings, merge=)',
  'updateSettingsFromConfigStr(configStr, convert=, merge=)',
);

export const miscellany = (): object =>
  natives({
    'useOrRaise(thing, errmsg=)'(thing: unknown, message: unknown = '') {
      if (isExceptionClass(thing)) throw toException(call(thing, message));
      return thing;
    },
    'checkKeywords(dic, legalKeywords, what=)'(given: unknown, legal: unknown, what: unknown = 'argument') {
      for (const name of iterate(given)) {
        if (!contains(legal, name)) throw new PyTypeError(`'${str(name)}' is not a valid ${str(what)}`);
      }
    },
    'removeFromList(list_, *elements)'(list: unknown, elements: unknown[]) {
      for (const element of elements) if (contains(list, element)) callMethod(list, 'remove', element);
    },
  });
