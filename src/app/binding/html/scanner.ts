// Finds the forms and controls in rendered HTML, by the rules of a browser's parser. It runs on every page that has a
// form, so it builds no tree, and passes over the tags that it does not need inside one regular expression.
import { collapseSpace } from '../../../languages/albatross/runtime/choices.js';
import type { Attributes } from '../browser-values.js';
import { decodeHtml, parseAttributes, SPACE } from './attributes.js';
import type { HtmlChoice, HtmlControl } from './controls.js';
import { FieldsetStack } from './fieldsets.js';

export interface HtmlForm {
  /** The offset just after `<form`. */
  readonly start: number;
  /** The offset of its end tag; undefined if it has none. */
  end: number | undefined;
  readonly attributes: Attributes;
  /** The controls that it owns, including those that refer to it with `form`. */
  readonly controls: HtmlControl[];
}

export interface ScanResult {
  readonly forms: readonly HtmlForm[];
  /** The controls after the last `</form>`. */
  readonly trailingControls: readonly HtmlControl[];
}

/** What a scan must find: the submit buttons, all controls, or all controls with their options and content. */
export type ScanDetail = 'buttons' | 'names' | 'values';

/** The document, or the content of a `<template>`, whose controls belong to no form outside it. */
class Fragment {
  readonly fieldsets = new FieldsetStack();
  readonly forms: HtmlForm[] = [];
  readonly controlsWithFormAttribute: HtmlControl[] = [];
  trailingControls: HtmlControl[] = [];
  openForm: HtmlForm | undefined;

  resolveFormAttributes(): void {
    if (this.controlsWithFormAttribute.length === 0) return;
    const formsById = Map.groupBy(this.forms, ({ attributes }) => attributes.id || undefined);
    for (const control of this.controlsWithFormAttribute)
      formsById.get(control.attributes.form)?.[0]?.controls.push(control);
  }
}

/** `noscript` is not listed, because a browser without scripts submits its controls. */
const RAW_TEXT_ENDS: ReadonlyMap<string, RegExp> = new Map(
  ['script', 'style', 'textarea', 'title', 'iframe', 'noembed', 'noframes', 'xmp'].map((tagName) => [
    tagName,
    new RegExp(`</${tagName}[${SPACE}/>]`, 'gi'),
  ]),
);

/** The pattern of a tag's attributes. `valueGuard` is an assertion at the start of each value. */
export const createAttributesPattern = (valueGuard = ''): string =>
  `[^>=]*(?:=[${SPACE}]*${valueGuard}(?:"[^"]*"|'[^']*'|(?!["'${SPACE}])[^${SPACE}>]*(?=[${SPACE}>]))[^>=]*)*`;

const CONTAINER_NAMES = ['form', 'fieldset', 'legend', 'template'];

/** Matches a run of text, simple comments and tags, up to one that the scan needs. The bound on its length limits the backtracking stack. */
function createSkipPattern(
  startTagNames: readonly string[],
  endTagNames: readonly string[],
  valueGuard?: string,
): RegExp {
  const startNames = [...CONTAINER_NAMES, 'button', ...RAW_TEXT_ENDS.keys(), ...startTagNames].join('|');
  const endNames = [...CONTAINER_NAMES, ...endTagNames].join('|');
  const neededTag = `(?:${startNames}|/(?:${endNames}))[${SPACE}/>]`;
  const otherTag = `(?!${neededTag})/?[a-z]${createAttributesPattern(valueGuard)}`;
  return new RegExp(`(?:[^<]*<(?:${otherTag}|!doctype[^>]*|!--[^>]*--)>){0,500}`, 'iy');
}

const SKIP_PATTERNS: Readonly<Record<ScanDetail, RegExp>> = {
  buttons: createSkipPattern([], [], `(?!["']?(?:submit|image))`),
  names: createSkipPattern(['input', 'select'], []),
  values: createSkipPattern(['input', 'select', 'optgroup', 'option'], ['select', 'optgroup']),
};
const TAG = new RegExp(`<(/?)([a-z][^${SPACE}/>]*)(?=[${SPACE}/>])(${createAttributesPattern()})>`, 'iy');
const PLAIN_VALUE = String.raw`"([^"&\0\r\ud800-\udfff]*)"`;
/** A button in its usual spelling, with no other attribute that affects a submission. A table has several on each row. */
const PLAIN_BUTTON = new RegExp(
  `<button type="submit" name=${PLAIN_VALUE} value=${PLAIN_VALUE}(?: (?:formnovalidate|id|class|(?:aria|data)-[a-z]+)(?:="[^"]*")?)*>`,
  'y',
);
const COMMENT_END = /--!?>/g;
const TAG_END = />/g;
const OPTION_END = new RegExp(`</?(?:option|optgroup|select|hr)[${SPACE}/>]`, 'gi');
const SELECT_BOUNDARY = new RegExp(`</?select[${SPACE}/>]`, 'gi');
/** Markup other than a complete `option` or `optgroup` tag. */
const NOT_AN_OPTION = new RegExp(`<(?!/?(?:option|optgroup)(?=[${SPACE}/>])${createAttributesPattern()}>)`, 'i');
/** Elements that may be self-closing, in SVG or MathML. */
const FOREIGN_ELEMENT = /^(?:svg|math|title|style)$/;

class Scanner {
  readonly #html: string;
  readonly #detail: ScanDetail;
  readonly #forms: HtmlForm[] = [];
  readonly #outerFragments: Fragment[] = [];
  #fragment = new Fragment();
  #select: HtmlControl | undefined;
  #isOptgroupDisabled = false;
  /** The selects in the rows of a table repeat a few contents. The offsets are relative to the content. */
  #optionsByContent: Map<string, readonly HtmlChoice[] | undefined> | undefined;

  constructor(html: string, detail: ScanDetail) {
    this.#html = html;
    this.#detail = detail;
  }

  scan(): ScanResult {
    for (let start = this.#findMarkup(0); start >= 0;) start = this.#findMarkup(this.#readMarkup(start));
    this.#fragment.resolveFormAttributes();
    for (const fragment of this.#outerFragments) fragment.resolveFormAttributes();
    return { forms: this.#forms, trailingControls: this.#fragment.trailingControls };
  }

  /** Returns the offset of the next `<` that needs reading, or -1. */
  #findMarkup(offset: number): number {
    if (this.#fragment.fieldsets.needsAllTags) return this.#html.indexOf('<', offset);
    const pattern = SKIP_PATTERNS[this.#detail];
    pattern.lastIndex = offset;
    return pattern.test(this.#html) ? this.#html.indexOf('<', pattern.lastIndex) : -1;
  }

  /** Returns the offset of the next match, or the length of the HTML. */
  #search(pattern: RegExp, offset: number): number {
    pattern.lastIndex = offset;
    return pattern.exec(this.#html)?.index ?? this.#html.length;
  }

  /** Reads the tag or comment at `start`, and returns the offset at which to continue. */
  #readMarkup(start: number): number {
    PLAIN_BUTTON.lastIndex = start;
    const button = this.#detail === 'buttons' && PLAIN_BUTTON.exec(this.#html);
    if (button) {
      this.#fragment.fieldsets.handleStartTag('button');
      this.#addControl(
        'button',
        'button',
        { type: 'submit', name: button[1] as string, value: button[2] as string },
        '',
      );
      return PLAIN_BUTTON.lastIndex;
    }
    TAG.lastIndex = start;
    const match = TAG.exec(this.#html);
    if (match) {
      const [tagName, end] = [(match[2] as string).toLowerCase(), TAG.lastIndex];
      if (!match[1]) return this.#readStartTag(tagName, match[3] as string, start, end);
      this.#readEndTag(tagName, start);
      return end;
    }
    const opening = this.#html.slice(start, start + '<!--'.length);
    if (opening === '<!--') return this.#search(COMMENT_END, start + 2);
    // A tag that does not end takes the rest of the document.
    if (/^<\/?[a-z]/i.test(opening)) return this.#html.length;
    return /^<[!?/]/.test(opening) ? this.#search(TAG_END, start) : start + 1;
  }

  #readStartTag(tagName: string, source: string, start: number, end: number): number {
    if (source.endsWith('/') && FOREIGN_ELEMENT.test(tagName)) return end;
    this.#fragment.fieldsets.handleStartTag(tagName);
    switch (tagName) {
      case 'option':
        this.#addOption(source, start, end);
        return end;
      case 'input':
        this.#addInput(parseAttributes(source), start, end);
        return end;
      case 'button':
        this.#addControl(tagName, tagName, parseAttributes(source), '');
        return end;
      case 'select':
        this.#select = this.#addControl(tagName, tagName, parseAttributes(source), '', []);
        this.#isOptgroupDisabled = false;
        return this.#detail === 'values' ? this.#readCachedOptions(end) : end;
      case 'optgroup':
        this.#isOptgroupDisabled = 'disabled' in parseAttributes(source);
        return end;
      case 'fieldset':
        this.#fragment.fieldsets.push('disabled' in parseAttributes(source));
        return end;
      case 'form':
        this.#openForm(parseAttributes(source), start);
        return end;
      case 'template':
        this.#outerFragments.push(this.#fragment);
        this.#fragment = new Fragment();
        return end;
      default:
        return this.#readRawText(tagName, source, end);
    }
  }

  #readEndTag(tagName: string, start: number): void {
    if (tagName === 'template') this.#closeTemplate(start);
    else if (tagName === 'form') this.#closeForm(start);
    else if (tagName === 'optgroup') this.#isOptgroupDisabled = false;
    else if (tagName === 'select' && this.#select) {
      this.#select.end = start;
      this.#select = undefined;
    }
    this.#fragment.fieldsets.handleEndTag(tagName);
  }

  /** Returns the offset at which an element's raw text ends: `start` if its content is markup. */
  #readRawText(tagName: string, source: string, start: number): number {
    const endPattern = RAW_TEXT_ENDS.get(tagName);
    const end = endPattern ? this.#search(endPattern, start) : start;
    if (tagName === 'textarea') {
      const content = this.#detail === 'values' ? decodeHtml(this.#html.slice(start, end), 'decodeHTML') : '';
      this.#addControl(tagName, tagName, parseAttributes(source), content.replace(/^\n/, ''));
    }
    return end;
  }

  #openForm(attributes: Attributes, tagStart: number): void {
    // A browser ignores the start tag of a nested form.
    if (this.#fragment.openForm) return;
    const form = { start: tagStart + '<form'.length, end: undefined, attributes, controls: [] };
    this.#fragment.openForm = form;
    this.#fragment.forms.push(form);
    this.#forms.push(form);
  }

  #closeForm(offset: number): void {
    const fragment = this.#fragment;
    if (fragment.openForm) fragment.openForm.end = offset;
    fragment.openForm = undefined;
    fragment.trailingControls = [];
  }

  #closeTemplate(offset: number): void {
    const outerFragment = this.#outerFragments.pop();
    if (!outerFragment) return;
    this.#closeForm(offset);
    this.#fragment.resolveFormAttributes();
    this.#fragment = outerFragment;
  }

  #addControl(
    tagName: string,
    type: string,
    attributes: Attributes,
    text: string,
    choices?: HtmlChoice[],
  ): HtmlControl {
    const fragment = this.#fragment;
    const isDisabled = 'disabled' in attributes || fragment.fieldsets.disablesControls;
    const control = { tagName, type, attributes, isDisabled, text, choices, end: -1 };
    fragment.trailingControls.push(control);
    if (attributes.form === undefined) fragment.openForm?.controls.push(control);
    else fragment.controlsWithFormAttribute.push(control);
    return control;
  }

  #addInput(attributes: Attributes, start: number, end: number): void {
    const type = attributes.type?.toLowerCase() ?? 'text';
    const isChoice = type === 'checkbox' || type === 'radio';
    const text = attributes.value ?? (isChoice ? 'on' : '');
    const { choices, isDisabled } = this.#addControl('input', type, attributes, text, isChoice ? [] : undefined);
    choices?.push({ text, isDisabled, isSelected: 'checked' in attributes, start, end });
  }

  #addOption(source: string, start: number, end: number): void {
    const attributes = parseAttributes(source);
    const text = attributes.value ?? this.#readOptionText(end);
    const isDisabled = this.#isOptgroupDisabled || 'disabled' in attributes;
    this.#select?.choices?.push({ text, isDisabled, isSelected: 'selected' in attributes, start, end });
  }

  /** Adds the options of a select that contains nothing else, and returns the offset at which to continue. */
  #readCachedOptions(contentStart: number): number {
    const contentEnd = this.#search(SELECT_BOUNDARY, contentStart);
    const content = this.#html.slice(contentStart, contentEnd);
    this.#optionsByContent ??= new Map();
    const options = this.#optionsByContent.getOrInsertComputed(content, Scanner.#scanOptions);
    if (!options) return contentStart;
    for (const { text, isDisabled, isSelected, start, end } of options)
      this.#select?.choices?.push({
        text,
        isDisabled,
        isSelected,
        start: contentStart + start,
        end: contentStart + end,
      });
    return contentEnd;
  }

  /** Returns undefined unless `content` consists of options. */
  static #scanOptions(content: string): HtmlChoice[] | undefined {
    if (NOT_AN_OPTION.test(content)) return undefined;
    const scanner = new Scanner(content, 'values');
    scanner.#select = scanner.#addControl('select', 'select', {}, '', []);
    scanner.scan();
    return scanner.#select.choices;
  }

  #readOptionText(start: number): string {
    const body = this.#html.slice(start, this.#search(OPTION_END, start)).replaceAll('\0', '');
    return collapseSpace(decodeHtml(body.includes('<') ? body.replace(/<[!/a-z][^>]*>/gi, '') : body, 'decodeHTML'));
  }
}

export const scanHtml = (html: string, detail: ScanDetail): ScanResult => new Scanner(html, detail).scan();
