import type { Runtime } from '../compiler/compile-tree.js';
import type { TemplateTree } from '../compiler/tree.js';
import type { Source } from '../errors/source.js';
import type { TemplateError } from '../errors/template-error.js';
import type { Renderer } from '../render/linked.js';
import type { EscapeMode, Unit } from '../render/unit.js';
import type { UnitLoader } from './unit-loader.js';

/** A template language. */
export interface Language<Name extends string = string> {
  readonly name: Name;
  readonly defaultEscape: EscapeMode;
  /** The functions of its own that its trees call. */
  readonly runtime?: Runtime;
  /** The encoding that a file names in its own text. */
  declaredEncoding?(bytes: Buffer): string | undefined;
  /** A language that can go on after a fault reports it to `onFault`, if that is given, and does not throw it. */
  parse(source: Source, loader: UnitLoader, onFault?: (fault: TemplateError) => void): TemplateTree;
  link(unit: Unit, loader: UnitLoader): Renderer;
}
