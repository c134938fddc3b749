import type { Control } from '../controls.js';

/** Each update replaces `control` by the one that succeeds it, such as the same cell of a row that has moved. */
export interface ControlReference {
  control?: Control | undefined;
}

export const references = new Set<ControlReference>();
