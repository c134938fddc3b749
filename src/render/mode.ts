import type { Place } from '../text/fragment.js';

export type { Place };

/** How a routine runs: the place where its text starts, with a `*` in front when it awaits. */
export type Mode = string;

export const modeOf = (place: Place, awaits: boolean): Mode => (awaits ? `*${place}` : place);

export const isAwaiting = (mode: Mode): boolean => mode.startsWith('*');

export const placeOf = (mode: Mode): Place => (isAwaiting(mode) ? mode.slice(1) : mode);
