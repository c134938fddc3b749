import type { Mode } from './mode.js';
import type { Output } from './output.js';
import type { Unit } from './unit.js';

/**
 * Renders a template over `data`, one namespace or an array of them, and gives the text that it has not handed to
 * `output`, or in an awaiting mode a promise of it. `depth` routines are running already.
 */
export type Renderer = (data: unknown, output: Output, mode: Mode, depth: number) => unknown;

/** A unit that its language has made ready to run. */
export interface LinkedUnit {
  readonly unit: Unit;
  readonly render: Renderer;
}
