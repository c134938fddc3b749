import type { Source } from '../../errors/source.js';
import { TemplateError } from '../../errors/template-error.js';
import { ATTRIBUTE_PLACE, type Step } from '../../render/escaping/steps.js';
import type { Place } from '../../render/mode.js';
import type { Invoke, RoutineDefinition, Write } from '../tree.js';
import { holds } from '../walk.js';
import { allowForEncoder, encodedWrites } from './encoded.js';
import { Flow, type FlowOptions, type Site } from './flow.js';
import { commonSteps, decisive, decodePlace, encodePlace } from './place.js';
import type { EscapingPlan } from './plan.js';
import { describe } from './rules.js';
import { TEXT } from './state.js';

export type { EscapingPlan } from './plan.js';

/** Data must not name an attribute that a library acts on, either. */
function withFrameworkFilter(step: Step): Step[] {
  if (step.startsWith('attribute-name:')) return [step, step.replace('attribute', 'framework') as Step];
  return step.startsWith('element-name:') ? [step, `framework-name:${step.split(':')[1]}:?` as Step] : [step];
}

function ambiguity({ states, fork }: Site, source: Source): string {
  const places = [...new Set(decisive(states).map(describe))];
  const where = places.length > 1 ? places.join(' or in ') : `different parts of ${places[0]}`;
  if (fork === undefined) return `this value may land in ${where}; quote the attribute or literal that holds it`;
  return (
    `this value may land in ${where}, depending on the path taken through the block at line ${source.lineOf(fork.at)}; ` +
    'close every tag, quote and comment in the branch that opens it, or write the value inside each branch'
  );
}

function chooseEscaper(
  node: Write,
  site: Site,
  place: Place,
  flow: Flow,
  source: Source,
  adapt: (step: Step) => Step[],
): string {
  if (node.escape !== 'auto')
    return site.states.some(({ mode }) => mode === 'value') ? 'escapeAttribute' : 'escapeText';
  if (place === ATTRIBUTE_PLACE) return 'escapeAttribute';
  const steps = flow.located(node, () => commonSteps(site.states, site.next));
  if (steps === undefined) throw flow.fault(ambiguity(site, source), node);
  if (flow.closureCalls.has(node) && steps[0]?.startsWith('script-value')) steps[0] = 'script-value:optional';
  const names = steps.flatMap(adapt).join(' ');
  return `escaperFor(${JSON.stringify(names)},${JSON.stringify(place)})`;
}

/**
 * Works out where in the HTML each value of a routine lands when the routine's text starts at `start`.
 * Throws a TemplateError with the code `ambiguous-escaping` when that cannot be known.
 */
export function planEscaping(routine: RoutineDefinition, source: Source, start: Place): EscapingPlan {
  try {
    return plan(routine, source, start, { takesBack: false });
  } catch (error) {
    if (!(error instanceof TemplateError) || !holds(routine.body, ({ kind }) => kind === 'Try')) throw error;
  }
  // What a failed `try` has written stays, unless that is what makes the place unknown.
  return plan(routine, source, start, { takesBack: true });
}

function plan(routine: RoutineDefinition, source: Source, start: Place, options: FlowOptions): EscapingPlan {
  const flow = new Flow(source, options);
  let encoded: ReturnType<typeof encodedWrites> | undefined;
  const adapted = (step: Step, node: Write): Step[] => {
    if (!/^(?:url|script)-/.test(step)) return withFrameworkFilter(step);
    encoded ??= encodedWrites(routine.body);
    return [allowForEncoder(step, node, encoded.get(node))];
  };
  const { states, next } = decodePlace(start);
  const end = flow.routine(routine.body, states, next);

  // Nodes in element text, and those that are never reached, are in neither map.
  const places = new Map<Write | Invoke, Place>();
  const escapers = new Map<Write, string>();
  for (const [node, site] of flow.sites) {
    if (site.states.length === 1 && site.states[0] === TEXT) continue;
    const place = encodePlace(site.states, site.next);
    if (place === '') continue;
    places.set(node, place);
    if (node.kind === 'Write')
      escapers.set(
        node,
        chooseEscaper(node, site, place, flow, source, (step) => adapted(step, node)),
      );
  }

  const inclusionFault = flow.misfit(routine.isFileBody ? 'this file' : routine.label, routine, states, end, next);
  if (inclusionFault !== undefined && !(routine.isFileBody && start === '')) throw inclusionFault;
  return {
    escaperOf: (node) => escapers.get(node) ?? 'escapeText',
    placeOf: (node) => places.get(node) ?? '',
    takesBack: ({ handlers }) => flow.takenBack.has(handlers),
    inclusionFault,
  };
}
