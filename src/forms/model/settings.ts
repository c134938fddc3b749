// The rows of a table differ in their values and seldom in anything else, so a session stores the rest only once.
import type { Pairs } from './choices.js';
import type { Condition } from './conditions.js';
import { badArgument } from './errors.js';
import type { HtmlAttrs } from './html.js';
import type { Language } from './messages.js';
import { Rule } from './rules.js';

/** How an element was set up. It is replaced and never changed, so the rows of a table can share one. */
export interface Settings {
  readonly htmlAttrs?: HtmlAttrs;
  readonly language?: Language;
  readonly rule?: Rule;
  readonly visible?: Rule;
  /** What a schema that requires the key receives while the element is inactive. */
  readonly placeholder?: readonly [unknown];
  /** For an element of some variants of a union: it is active while one of these holds. */
  readonly conditions?: readonly Condition[];
  /** Which of null and undefined a schema takes. If one was loaded, the schema receives it until the user edits. */
  readonly acceptedBlanks?: readonly unknown[];
  /** Set if the schema has a default, and does not take null. A null that was loaded stays until the user edits. */
  readonly replacesNull?: true;
  readonly choices?: Pairs;
  /** What is loaded when the model has nothing. */
  readonly preset?: unknown;
  /** What a schema receives instead of an empty list, which it would reject. */
  readonly whenEmpty?: readonly [unknown];
}

interface HasSettings {
  tagSettings: Settings;
}

/** Returns the settings for the option `visible` of `owner`. */
export function createVisibilitySettings(owner: string, visible: unknown): Settings {
  if (visible === undefined) return {};
  if (typeof visible === 'function') return { visible: new Rule(visible as never) };
  throw badArgument(`${owner}: expected "visible" to be a function, received ${typeof visible}`);
}

/** Changes the settings of several elements. Those that shared theirs still do. */
export function changeSettings(tags: readonly HasSettings[], change: object): void {
  const changed = new Map<Settings, Settings>();
  for (const tag of tags) {
    const settings = changed.get(tag.tagSettings) ?? { ...tag.tagSettings, ...change };
    changed.set(tag.tagSettings, settings);
    tag.tagSettings = settings;
  }
}

/** How many levels of a setting are compared by content. Below that are the application's objects, compared by identity. */
const LEVELS: Readonly<Record<string, number>> = { htmlAttrs: 1, choices: 2 };

function isEquivalent(a: unknown, b: unknown, levels: number): boolean {
  if (Object.is(a, b)) return true;
  if (a instanceof Rule && b instanceof Rule) return a.code !== undefined && a.code === b.code;
  if (levels === 0 || typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  return hasEquivalentEntries(a, b, () => levels - 1);
}

function hasEquivalentEntries(a: object, b: object, getLevelCount: (key: string) => number): boolean {
  const entries = Object.entries(a);
  return (
    entries.length === Object.keys(b).length &&
    entries.every(([key, value]) => key in b && isEquivalent(value, Reflect.get(b, key), getLevelCount(key)))
  );
}

/** Lets each element use the settings of its counterpart in `others`, where they are the same. */
export function shareSettings(tags: readonly HasSettings[], others: readonly HasSettings[]): void {
  tags.forEach((tag, index) => {
    const settings = others[index]?.tagSettings;
    if (
      settings &&
      settings !== tag.tagSettings &&
      hasEquivalentEntries(tag.tagSettings, settings, (key) => LEVELS[key] ?? 0)
    )
      tag.tagSettings = settings;
  });
}
