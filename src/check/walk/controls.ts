// Forms, their inputs and their buttons.
import { getTemporalKind } from '../../calendar/date-values.js';
import { didYouMean } from '../../errors/suggest.js';
import { DATE_TYPES, dateControlText } from '../../languages/albatross/runtime/date-controls.js';
import type { Element } from '../../languages/albatross/syntax/element.js';
import { memberIn } from '../types/attributes.js';
import { describe } from '../types/describe.js';
import { haveDifferentDateKinds } from '../types/samples.js';
import {
  type Arm,
  anyOf,
  isUnknown,
  itemOf,
  type Member,
  type Members,
  mapArms,
  only,
  type Type,
  UNKNOWN,
  widened,
  withoutNone,
} from '../types/type.js';
import { checkGift, followPath, type Gift } from './fields.js';
import { constantText } from './paths.js';
import { ANY_NAMES, layered, NO_NAMES, namesOfData } from './site.js';
import { attributeText, expressionOf } from './tags.js';
import type { OpenForm, Walk } from './walk.js';
import { HOLE, type WrittenName, writtenNames } from './written-names.js';

const STEERING = ['prevpage', 'nextpage', 'treefold', 'treeselect', 'treeellipsis'];
const PLAIN_TAG = /<(\/?)(form|button|input)(?=[\s/>])|<!--|-->|<(\/?)script\b/gi;
/** A value may hold whole tags of the template, with quotes of their own. */
const PLAIN_ATTRIBUTE = /\s+([\w:-]+)(?:\s*=\s*(?:"((?:<alx?-(?:"[^"]*"|[^">])*>|[^"])*)"|'([^']*)'|([^\s>]+)))?/dy;

function namesOf(walk: Walk, tag: Element, attribute: string): WrittenName[] {
  const computed = expressionOf(walk, tag, `${attribute}expr`);
  if (computed) return writtenNames(computed);
  const { raw, valueAt = 0 } = tag.attributes.get(attribute) ?? {};
  return raw ? [{ text: raw, at: valueAt }] : [];
}

function formWith(walk: Walk, posts: boolean, action: string | undefined): OpenForm {
  const page = action ? walk.surroundings.routes.get(action)?.page : walk.site.page;
  return { posts, page, isOwn: !action || (page !== undefined && page === walk.site.page) };
}

export function formOfTag(walk: Walk, tag: Element): OpenForm {
  const target = expressionOf(walk, tag, 'actionexpr');
  const pattern = target?.kind === 'Call' ? constantText(target.positional[0]) : undefined;
  const posts = !tag.has('methodexpr') && attributeText(tag, 'method')?.toLowerCase() !== 'get';
  return formWith(walk, posts || !walk.site.page, target ? (pattern ?? HOLE) : attributeText(tag, 'action'));
}

/** The names from which an input's path starts in the released applications: all that the template sees. */
function localsOf(walk: Walk): Members {
  return layered(walk.flow.asMembers(), walk.data, walk.isOpen ? ANY_NAMES : NO_NAMES);
}

/** An attribute that names one of the locals, as `<alx-form name>` does. Gives the type of that. */
export function checkLocal(walk: Walk, tag: Element, attribute: string): Type {
  const root = localsOf(walk);
  const missing = (step: string): string | undefined =>
    walk.surroundings.setLocals.has(step)
      ? undefined
      : `there is no name "${step}" here${didYouMean(step, root.names())}`;
  return anyOf(...namesOf(walk, tag, attribute).map((name) => followPath(walk, name, root, missing)));
}

/** `<alx-field name>` is a path into the form's model, unless it is a label or the code gives it to a field. */
export function checkFormField(walk: Walk, tag: Element, form: Type): void {
  const model = mapArms(withoutNone(form), ({ members }) =>
    /^(?:Schema|Fieldset)?Form</.test(members?.label() ?? '') ? (members?.firstArgument?.() ?? UNKNOWN) : UNKNOWN,
  );
  const root = namesOfData(model);
  for (const name of namesOf(walk, tag, 'name')) {
    const isOwn = /^[A-Z]/.test(name.text) || walk.surroundings.strings.has(name.text);
    walk.within({ isMuted: walk.isMuted || isOwn }, () =>
      followPath(walk, name, root, (step) => `the form has no field "${step}"${didYouMean(step, root.names())}`),
    );
  }
}

function checkButton(walk: Walk, { text, at }: WrittenName): void {
  const { form, surroundings, site } = walk;
  const [name = ''] = text.split(':');
  if (!form?.posts || !/^[\w-]+$/.test(name)) return;
  const span = walk.span(at, name);
  if (form.page) {
    const { actions, state } = form.page;
    const action = actions.get(name);
    const offers = (): Member[] => actions.names().flatMap((each) => actions.get(each) ?? []);
    walk.note(span, { role: 'button', name, members: action ? [action] : [], offers });
    if (action || actions.others || memberIn(state, name)) return;
    const page = form.isOwn ? 'this page' : 'the page that this form posts to';
    walk.report(
      'unknown-action',
      `${page} has no action for the button "${name}"${didYouMean(name, actions.names())}`,
      span,
    );
  } else if (form.isOwn && site.origin) {
    // Any code may look for the button, so only what looks like a slip is reported.
    const asked = (each: string): Member => ({ name: each, type: UNKNOWN });
    const isKnown = surroundings.strings.has(name) || surroundings.strings.has(text) || memberIn(walk.data, name);
    walk.note(span, {
      role: 'button',
      name,
      members: isKnown ? [asked(name)] : [],
      offers: () => [...surroundings.buttons.keys()].map(asked),
    });
    const advice = isKnown ? '' : didYouMean(name, surroundings.buttons.keys());
    if (advice) walk.report('unknown-action', `no code asks for the button "${name}"${advice}`, span);
  }
}

function drawnValues(walk: Walk, tag: Element): Type {
  const isSelect = tag.name === 'al-select';
  const expression = expressionOf(walk, tag, isSelect ? 'optionexpr' : 'valueexpr');
  const type = expression
    ? walk.within({ isRehearsal: true, flow: walk.flow }, () => walk.evaluate(expression))
    : UNKNOWN;
  if (!isSelect) return type;
  // A pair is a value and its label.
  return mapArms(itemOf(type), (arm) =>
    arm.kind === 'list' || arm.kind === 'tuple' ? (arm.items?.[0] ?? UNKNOWN) : only(arm),
  );
}

function giftOf(walk: Walk, tag: Element, type: string): Gift | undefined {
  const control = type === 'select' || type === 'textarea' ? `a ${type}` : `an input of type "${type}"`;
  const isList =
    tag.has('list') || (type === 'select' && tag.has('multiple')) || (tag.has('multiplebool') && undefined);
  const gift = (what: string, ...kinds: Gift['kinds']): Gift => ({
    control,
    what: isList ? `a list of ${what.replace(/^a (.*)/, '$1s')}` : what,
    kinds,
    isList,
  });
  if (type === 'file' || type === 'hidden' || tag.firstOf('readonly', 'disabled', 'typeexpr')) return undefined;
  if (!walk.site.page) return type === 'checkbox' ? gift('text', 'str', 'bool') : gift('text', 'str');
  if (type === 'number' || type === 'range') return gift('a number', 'number');
  if (DATE_TYPES.has(type)) {
    // A control that cannot show the value, as a time input cannot show a PlainDate, replaces it with text.
    const acceptsNative = ({ sample }: Arm): boolean => dateControlText(type, sample?.(), false, 'UTC') !== undefined;
    return { ...gift(`a ${type === 'time' ? 'time' : 'date'} or text`, 'str', 'object'), acceptsNative };
  }
  if (type === 'checkbox' && !isList && !tag.firstOf('value', 'valueexpr')) return gift('a bool', 'bool');
  if (type !== 'checkbox' && type !== 'radio' && type !== 'select') {
    // A text control parses ISO 8601 into the Temporal class that it showed.
    return { ...gift('text', 'str'), acceptsNative: ({ sample }) => getTemporalKind(sample?.()) !== undefined };
  }
  const values = widened(withoutNone(drawnValues(walk, tag)));
  const acceptsNative = (held: Arm): boolean =>
    values.arms.some((arm) => arm.kind === 'native' && !haveDifferentDateKinds(arm, held));
  const choice =
    isUnknown(values) || values.arms.some(({ item }) => item)
      ? gift('its values')
      : { ...gift(describe(values), ...values.arms.map(({ kind }) => kind)), acceptsNative };
  return type !== 'radio' && !isList ? { ...choice, isList: undefined } : choice;
}

function checkInput(walk: Walk, tag: Element, type: string, name: WrittenName): void {
  const { form, site, surroundings } = walk;
  if (!form?.posts || !form.isOwn) return;
  const root = site.page?.state ?? localsOf(walk);
  const missing = (step: string): string | undefined => {
    const advice = didYouMean(step, root.names());
    if (!site.page) {
      // A name without a path is made by the merge, and code may read it from the request.
      const isRead = step === name.text ? surroundings.strings.has(step) || !advice : surroundings.setLocals.has(step);
      return isRead ? undefined : `this input leads nowhere: there is no name "${step}" here${advice}`;
    }
    const isElsewhere = memberIn(walk.data, step) ?? walk.flow.variables.get(step);
    if (step === name.text && !isElsewhere && !advice && surroundings.strings.has(step)) return undefined;
    return `this input leads nowhere: the page's state has no "${step}"${advice || (isElsewhere ? ', and inputs write only to that' : '')}`;
  };
  const held = followPath(walk, name, root, missing);
  const gift = giftOf(walk, tag, type);
  if (gift) checkGift(walk, name, held, gift);
}

/** Is told of each `al-` tag that draws an element. */
export function checkControl(walk: Walk, tag: Element): void {
  const element = tag.name.slice('al-'.length);
  const steering = tag.firstOf(...STEERING);
  if (steering) noteIterator(walk, tag, steering);
  if (steering || tag.has('alias') || !/^(?:input|select|textarea|button)$/.test(element)) return;
  const type =
    element === 'input' || element === 'button'
      ? (attributeText(tag, 'type')?.toLowerCase() ?? (element === 'input' ? 'text' : 'submit'))
      : element;
  if (
    type === 'button' ||
    type === 'reset' ||
    tag.firstOf('form', 'formexpr', 'formaction', 'formactionexpr', 'formmethod')
  )
    return;
  for (const name of namesOf(walk, tag, 'name')) {
    if (type === 'submit' || type === 'image') checkButton(walk, name);
    else if (!tag.has('typeexpr')) checkInput(walk, tag, type, name);
  }
}

/** The loop that makes the iterator may come later, so its name is not judged. */
function noteIterator(walk: Walk, tag: Element, attribute: string): void {
  for (const name of namesOf(walk, tag, attribute)) followPath(walk, name, localsOf(walk), () => undefined);
}

function plainAttributes(source: string, from: number): Map<string, WrittenName> {
  const attributes = new Map<string, WrittenName>();
  PLAIN_ATTRIBUTE.lastIndex = from;
  for (let match = PLAIN_ATTRIBUTE.exec(source); match; match = PLAIN_ATTRIBUTE.exec(source)) {
    const group = [2, 3, 4].find((index) => match[index] !== undefined) ?? 1;
    const text = group === 1 ? '' : (match[group] as string).replace(/[<$#].*/s, HOLE);
    attributes.set((match[1] as string).toLowerCase(), { text, at: match.indices?.[group]?.[0] ?? from });
  }
  return attributes;
}

/** Finds the forms and buttons that are written as plain HTML. */
export function scanMarkup(walk: Walk, text: string, at: number): void {
  const source = walk.file.tree.source.text;
  let isHidden = false;
  for (const { 0: start, 1: closes, 2: name, 3: closesScript, index } of text.matchAll(PLAIN_TAG)) {
    const element = name?.toLowerCase();
    if (!element) isHidden = start !== '-->' && !closesScript;
    if (!element || isHidden || !source.startsWith(start, at + index)) continue;
    const attributes = plainAttributes(source, at + index + start.length);
    const value = (attribute: string): string | undefined => attributes.get(attribute)?.text;
    const [button, type = element === 'button' ? 'submit' : 'text'] = [
      attributes.get('name'),
      value('type')?.toLowerCase(),
    ];
    if (element === 'form') {
      walk.form = closes ? undefined : formWith(walk, value('method')?.toLowerCase() === 'post', value('action'));
    } else if (
      button &&
      (type === 'submit' || type === 'image') &&
      !['form', 'formaction', 'formmethod'].some((each) => attributes.has(each))
    ) {
      checkButton(walk, button);
    }
  }
}
