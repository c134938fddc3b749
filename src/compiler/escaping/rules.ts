// What may be written in each state, and where that leaves the document.
// `next` is the template text known to follow, or `''` when that is not known.
import { mayBecomeActiveAttribute } from '../../render/escaping/names.js';
import type { Step } from '../../render/escaping/steps.js';
import { contentOf, elementNamed, enterValue, isScriptElement, LANGUAGES } from './html.js';
import { Refusal } from './language.js';
import { decodeState, type Element, encodeState, type State, stateIn, TEXT } from './state.js';

const endsUnquoted = (next: string): boolean => /^[\t\n\f\r >]/.test(next);
const endsName = (next: string): boolean => /^[\t\n\f\r />=]/.test(next);
const startsValue = (next: string): boolean => /^[\t\n\f\r ]*=/.test(next);
const opensTag = ({ mode, tail }: State): boolean => mode === 'open' && !tail.startsWith('<!');
const isInTag = ({ mode }: State): boolean => mode === 'tag' || mode === 'name' || mode === 'named';
const isText = ({ mode }: State): boolean => mode === 'text' || mode === 'stray';

export const isComment = (state: State): boolean =>
  state.mode === 'comment' || state.mode === 'bogus' || (state.mode === 'open' && !opensTag(state));

function contentSteps({ content, inner }: State, next: string): Step[] {
  return content === 'html' ? stepsFor(decodeState(inner), next) : (LANGUAGES[content]?.steps(inner, next) ?? []);
}

function rawSteps(state: State, next: string): Step[] {
  const { content, tail } = state;
  if (content === '') return tail === '' ? ['html'] : ['html', 'guard'];
  const steps = contentSteps(state, next);
  if (content === 'html')
    return /^<\/?[a-z]/.test(tail) ? [...steps, 'in-template', 'guard'] : [...steps, 'in-template'];
  if (!tail.startsWith('<')) return steps;
  if (content === 'style') throw new Refusal('after "<" this value could close the style element; write "\\3c "');
  if (steps[0] === 'script-pattern') return ['script-pattern:guarded'];
  return steps[0]?.startsWith('script-text') ? ['script-text:guarded'] : steps;
}

function commentSteps(tail: string, next: string): Step[] {
  if (tail === '<!' || tail === '<!-') return ['comment', 'guard'];
  // Without a value between them, the dashes before it and the text after it could end the comment.
  return tail !== '' && /^(?:$|[!>]|-(?!->))/.test(next) ? ['comment', 'or-space'] : ['comment'];
}

/** How a value is written in `state`. */
export function stepsFor(state: State, next: string): Step[] {
  const { mode, mark, tail } = state;
  const extent = startsValue(next) ? 'key' : endsName(next) ? 'whole' : next === '' ? 'unknown' : 'part';
  if (mode === 'bogus') return ['html'];
  if (isComment(state)) return commentSteps(tail, next);
  switch (mode) {
    case 'open':
    case 'element':
      return [`element-name:${extent}:${state.element === '?' ? '*' : mark}`];
    case 'tag':
    case 'named':
    case 'name':
      return [`attribute-name:${extent}:${mark}`];
    case 'equals': {
      const steps = stepsFor(enterValue(state, ''), next);
      if (endsUnquoted(next)) return [...steps, 'or-quotes'];
      return /^[^"']/.test(next) ? steps : [...steps, 'or-space'];
    }
    case 'value': {
      const steps: Step[] = [...contentSteps(state, next), mark === '' ? 'unquoted' : 'html'];
      return tail === '' ? steps : [...steps, 'guard'];
    }
    case 'raw':
      return rawSteps(state, next);
    default:
      return ['text'];
  }
}

function afterContent(state: State, next: string): State[] {
  const { content, inner } = state;
  if (content === '' && state.tail === '') return [state];
  let inners = LANGUAGES[content]?.after(inner, next) ?? [content === 'type' ? '?' : ''];
  if (content === 'html') inners = statesAfter(decodeState(inner), next).map(encodeState);
  // An empty value leaves the tail as it was.
  const tails = state.tail === '' ? [''] : ['', state.tail];
  return inners.flatMap((each) => tails.map((tail) => ({ ...state, tail, inner: each })));
}

/** An attribute that is not in the template's text may be the type of a script, which must then be taken for code. */
const afterUnknownAttribute = (element: Element): Element => (element === 'script' ? 'code' : element);

/** The states that a value, or a fragment made for this place, may leave. */
export function statesAfter(state: State, next: string): State[] {
  const { mode, element, mark, tail } = state;
  if (isText(state) || mode === 'bogus') return [state];
  if (isComment(state)) return [state, stateIn(tail === '<!' || tail === '<!-' ? 'bogus' : 'comment')];
  if (mode === 'open') {
    const isEndTag = tail === '</';
    const named = stateIn('element', isEndTag ? '/' : '', '*');
    return [named, stateIn('tag'), stateIn(isEndTag ? 'bogus' : 'stray'), { ...state, element: '?' }];
  }
  if (mode === 'element') {
    const tag = stateIn('tag', afterUnknownAttribute(elementNamed(mark)));
    return tag.element === '' ? [state, stateIn('element', element, mark === '?' ? '?' : '*'), tag] : [state, tag];
  }
  if (isInTag(state)) {
    const isHandler = mode === 'name' && mark.startsWith('on');
    const named = stateIn('name', afterUnknownAttribute(element), isHandler ? 'onevent' : '?');
    return startsValue(next) ? [named] : [{ ...state, element: named.element }, named, stateIn('tag', named.element)];
  }
  return afterContent(mode === 'equals' ? enterValue(state, '') : state, next);
}

/** The states that a routine may leave. Unlike a value it may leave `name=` empty, or hold a comment's end. */
export function statesAfterRoutine(state: State, next: string): State[] {
  // Only a value is checked against a colon that follows it, so a routine must not be thought to end a scheme.
  const states = statesAfter(state, next.replace(/:.*/s, ''));
  if (state.mode === 'equals') return [state, ...states];
  return isComment(state) ? [TEXT, ...states] : states;
}

function fitsInTag(start: State, end: State, next: string): boolean {
  const element = start.mode === 'element' ? elementNamed(start.mark) : start.mode === 'open' ? '' : start.element;
  if (end.mode === 'element' || opensTag(end)) return !isInTag(start) && elementNamed(end.mark) === element;
  if (end.element !== element && !(isScriptElement(element) && isScriptElement(end.element))) return false;
  if (startsValue(next)) {
    return end.mode === 'name' && (start.mark.startsWith('on') || contentOf(element, end.mark) === '');
  }
  if (end.mode === 'name') return endsName(next) || !mayBecomeActiveAttribute(end.mark);
  if (end.mode === 'named') return endsName(next) || end.content === '';
  return end.mode === 'tag' || (end.mode === 'value' && end.mark === '' && endsUnquoted(next));
}

/** Whether the caller of a routine that began in `start` may safely go on when the routine ends in `end`. */
export function fits(start: State, end: State, next: string): boolean {
  if (isText(start)) return isText(end);
  if (isComment(start)) return isText(end) || (isComment(end) && (end.mode === 'bogus') === (start.mode === 'bogus'));
  if (start.mode === 'equals') {
    if (end.mode === 'equals') return end.element === start.element && end.content === start.content;
    if (end.mode === 'tag') return end.element === start.element && endsUnquoted(next);
    return fits(enterValue(start, ''), end, next);
  }
  if (start.mode !== 'value' && start.mode !== 'raw') {
    return (encodeState(start) === encodeState(end) && !startsValue(next)) || fitsInTag(start, end, next);
  }
  if (start.mode !== end.mode || start.element !== end.element || start.mark !== end.mark) return false;
  if (closesValue(start, next)) return true;
  if (start.content !== end.content || (end.tail !== start.tail && /^[<&]/.test(end.tail))) return false;
  if (start.content === 'html') return fits(decodeState(start.inner), decodeState(end.inner), next);
  return LANGUAGES[start.content]?.fits(start.inner, end.inner) ?? true;
}

function closesValue({ mode, mark }: State, next: string): boolean {
  return mode === 'value' && (mark === '' ? endsUnquoted(next) : next.startsWith(mark));
}

/** As much of `next` as a routine called in `state` needs to know: only the delimiter, to keep places few. */
export function hintFor(state: State, next: string): string {
  if (state.mode === 'value') return state.content !== '' && closesValue(state, next) ? state.mark || ' ' : '';
  if (isComment(state)) return state.tail !== '' && next.startsWith('-->') ? '-->' : '';
  if (isText(state) || state.mode === 'raw') return '';
  if (state.mode !== 'equals' && startsValue(next)) return '=';
  return endsUnquoted(next) ? ' ' : '';
}

/** Names a state in an error. */
export function describe(state: State): string {
  if (isText(state)) return 'element text';
  if (isComment(state)) return 'a comment';
  if (state.mode !== 'value' && state.mode !== 'equals' && state.mode !== 'raw') return 'a tag';
  const language = LANGUAGES[state.content]?.description;
  if (state.mode !== 'raw') return language === undefined ? 'an attribute value' : `${language} in an attribute`;
  return language ?? `a ${isScriptElement(state.element) ? 'script' : state.element} element`;
}
