import type { Step } from '../../render/escaping/steps.js';
import type { Place } from '../../render/mode.js';
import { hintFor, isComment, stepsFor } from './rules.js';
import { decodeState, encodeState, type States } from './state.js';

/** Steps that do the same job. Each is safe wherever one before it is needed. */
const RANKINGS: readonly (readonly Step[])[] = [
  ['html', 'unquoted'],
  ['html', 'comment'],
  ['url-encoded', 'url-path', 'url', 'url-first-segment', 'url-fields', 'url-query'],
  ['script-value', 'script-value:spaced'],
  ['script-text', 'script-text:comment', 'script-text:strict', 'script-text:guarded'],
  ['script-pattern', 'script-pattern:guarded'],
  ['style-declarations', 'style-value'],
];

const isNameFilter = (step: Step): boolean => step.includes('-name:');
const isFinish = (step: Step): boolean => step === 'guard' || step === 'or-quotes' || step === 'or-space';

/**
 * The states that decide how a value is written. What is safe in another state is also safe in a comment, and what is
 * safe in a tag is also safe in element text.
 */
export function decisive(states: States): States {
  if (states.length === 1) return states;
  const live = states.filter((state) => !isComment(state));
  const definite = live.filter(({ mode }) => mode !== 'stray');
  return definite.length > 0 ? definite : live.length > 0 ? live : states;
}

/** A place is its states, then what the routine may assume to follow it. */
export function encodePlace(all: States, next: string): Place {
  const states = decisive(all);
  const hints = new Set(states.map((state) => hintFor(state, next)));
  const [hint = ''] = hints.size === 1 ? hints : [];
  return states.map(encodeState).sort().join('|') + (hint === '' ? '' : `~${hint}`);
}

export function decodePlace(place: Place): { states: States; next: string } {
  const [states = '', next = ''] = place.split('~');
  return { states: states.split('|').map(decodeState), next };
}

function stricter(one: Step, other: Step | undefined): Step | undefined {
  if (one === other) return one;
  return RANKINGS.find((ranking) => ranking.includes(one) && ranking.includes(other as Step))?.findLast(
    (step) => step === one || step === other,
  );
}

function merge(one: Step[], other: Step[]): Step[] | undefined {
  // Name filters pass a harmless value unchanged, so all of them can be applied.
  if (one.every(isNameFilter) && other.every(isNameFilter)) return [...new Set([...one, ...other])];
  const [main, otherMain] = [one, other].map((steps) => steps.filter((step) => !isFinish(step))) as [Step[], Step[]];
  const merged = main.map((step, index) => stricter(step, otherMain[index]));
  if (main.length !== otherMain.length || merged.includes(undefined)) return undefined;
  const finishes = new Set([...one, ...other].filter(isFinish));
  if (finishes.has('guard')) merged.push('guard');
  if (one.includes('or-quotes') && other.includes('or-quotes')) merged.push('or-quotes');
  else if (finishes.has('or-quotes') || finishes.has('or-space')) merged.push('or-space');
  return merged as Step[];
}

/** The way to write a value that is right in all of `states`, if there is one. */
export function commonSteps(states: States, next: string): Step[] | undefined {
  const [first, ...others] = decisive(states).map((state) => stepsFor(state, next));
  return others.reduce<Step[] | undefined>((common, steps) => common && merge(common, steps), first);
}
