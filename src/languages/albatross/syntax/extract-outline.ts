// Extracts a routine's buttons and fieldsets, with the elements that enclose or hide them, and adds the calls that put
// them in the page's FormOutline. The grammar here is narrower than HTML's: whatever it does not match discards the outline.
import { constant, evaluate } from '../../../compiler/build.js';
import type { Node } from '../../../compiler/tree.js';
import { holds } from '../../../compiler/walk.js';
import type { Expression, For, If } from '../../../python/syntax/ast.js';
import type { Lowering } from './lowering.js';

/** Stands for an escaped value, or for text that depends on a condition. */
const VARIABLE = '\0';
/** Bounds the time spent on a script with many values, which is matched again after each. */
const MAX_PENDING_LENGTH = 20_000;

const RAW_TEXT_NAMES = 'script|style|textarea|title|iframe|noembed|noframes|xmp';
const SPACE = String.raw`[\t\n\f\r ]`;
const NAME_PATTERN = String.raw`[\w:@.-]+`;
const VALUE_PATTERN = String.raw`"[^"]*"|'[^']*'|[\w#%./:+-]+(?=${SPACE}|>|$)`;
const ATTRIBUTES_PATTERN = `(?:${SPACE}+${NAME_PATTERN}(?:=(?:${VALUE_PATTERN}))?)*`;

const ATTRIBUTE = new RegExp(`(${NAME_PATTERN})(?:=(${VALUE_PATTERN}))?`, 'g');
const WHOLE_ATTRIBUTES = new RegExp(`^${ATTRIBUTES_PATTERN}$`);
const TAG_BETWEEN_ATTRIBUTES = new RegExp(`^<[a-z][\\w-]*${ATTRIBUTES_PATTERN}$`, 'i');
const TAG = new RegExp(`<(/?)([a-z][\\w-]*)(${ATTRIBUTES_PATTERN})${SPACE}*(/?)>`, 'iy');
/** Text, a doctype, or a comment that ends at its first `>`. */
const INERT_TEXT = /(?:[^<]+|<(?=[\s\d=])|<!doctype[^>\0]*>|<!--[^>\0]*-->)*/iy;
const RAW_TEXT_NAME = new RegExp(`^(?:${RAW_TEXT_NAMES})$`);
const RAW_TEXT_START = new RegExp(`^<(${RAW_TEXT_NAMES})${ATTRIBUTES_PATTERN}${SPACE}*>`, 'i');
/** Without `>`, it is only the start of an end tag. */
const RAW_TEXT_END = new RegExp(`</(${RAW_TEXT_NAMES})(>?)`, 'gi');
const SUBMISSION_ATTRIBUTE = /^(?:type|name|value|form|formaction|formmethod|confirm|disabled)$/;

/** Returns a start tag's entry in the outline: `''` if it does not matter, and undefined if that depends on a value. */
function outlineStartTag(tagName: string, source: string): string | undefined {
  if (tagName === 'form' || tagName === 'template' || tagName === 'legend') return `<${tagName}>`;
  if (tagName !== 'button' && tagName !== 'input' && tagName !== 'fieldset') return '';
  const attributes = Array.from(source.matchAll(ATTRIBUTE), ([text, name = '', value = '']) => ({
    text,
    name: name.toLowerCase(),
    value,
  })).filter(({ name }) => (tagName === 'fieldset' ? name === 'disabled' : SUBMISSION_ATTRIBUTE.test(name)));
  const mayBeButton = attributes.some(({ name, value }) => name === 'type' && /submit|image|[\0&]/i.test(value));
  if (tagName === 'input' && !mayBeButton) return '';
  const entry = `<${tagName}${attributes.map(({ text }) => ` ${text}`).join('')}>`;
  // The form that `form` names may have a computed id.
  return entry.includes(VARIABLE) || attributes.some(({ name }) => name === 'form') ? undefined : entry;
}

const writesOutput = ({ kind }: Node | Expression): boolean =>
  kind === 'Text' || kind === 'Write' || kind === 'Invoke' || kind === 'Capture' || kind === 'Cached';

class OutlineExtractor {
  /** Whether the state of the HTML has been lost, so that nothing is known about the rest of the routine. */
  hasFailed = false;
  /** The text of an unfinished tag or raw text element. */
  pending = '';
  /** What has been read and not yet added to the tree; undefined to discard the outline. */
  #entries: string | undefined = '';
  readonly #lowering: Lowering;

  constructor(lowering: Lowering) {
    this.#lowering = lowering;
  }

  /** Returns `body` with the added calls. None separates two texts, which the optimiser will join. */
  extract(body: readonly Node[]): Node[] {
    const nodes: Node[] = [];
    for (const node of body) {
      if (this.hasFailed) break;
      const isFormPart = this.#lowering.formParts.has(node);
      if (node.kind === 'Text') {
        this.#read(isFormPart ? node.text.replace('form', 'div') : node.text);
        nodes.push(node);
        continue;
      }
      const rawTextName = node.kind === 'Invoke' ? RAW_TEXT_START.exec(this.pending)?.[1] : undefined;
      if (rawTextName) this.#addEntry(`<${rawTextName}>`);
      if (node.kind === 'Write' && !isFormPart) this.#readWrite(node.escape);
      nodes.push(...this.#flushEntries(node.at), this.#extractNested(node, isFormPart));
      if (rawTextName) this.#addEntry(`</${rawTextName}>`);
      else if (node.kind === 'Invoke' && this.pending !== '') this.hasFailed = true;
    }
    return [...nodes, ...this.#flushEntries(body.at(-1)?.at ?? 0)];
  }

  #addEntry(entry: string | undefined): void {
    this.#entries = entry === undefined || this.#entries === undefined ? undefined : this.#entries + entry;
  }

  #flushEntries(at: number): Node[] {
    const entries = this.#entries;
    this.#entries = '';
    if (entries === undefined) return [evaluate(this.#lowering.inScope('discardOutline', [], at))];
    return entries === '' ? [] : [evaluate(this.#lowering.inScope('addToOutline', [constant(entries, at)], at))];
  }

  #readWrite(escaping: string): void {
    if (escaping === 'none' || this.#lowering.options.escape === 'none') this.#addEntry(undefined);
    if (this.pending !== '') this.pending += VARIABLE;
  }

  #extractNested(node: Node, isFormPart: boolean): Node {
    if (node.kind === 'If') return this.#extractIf(node);
    if (node.kind === 'For') return this.#extractFor(node);
    if (node.kind === 'Write' || node.kind === 'Invoke') return node;
    if (node.kind === 'Capture' && isFormPart && this.pending === '') {
      const body = this.extract(node.body);
      this.hasFailed ||= this.pending !== '';
      return { ...node, body };
    }
    this.hasFailed ||= holds([node], writesOutput);
    return node;
  }

  #extractIf(node: If<Node>): Node {
    const bodies = this.#extractAlternatives([...node.branches.map(({ body }) => body), node.otherwise]);
    const branches = node.branches.map(({ test }, index) => ({ test, body: bodies[index] as Node[] }));
    return { ...node, branches, otherwise: bodies.at(-1) as Node[] };
  }

  #extractFor(node: For<Node>): Node {
    const [body = []] = this.#extractAlternatives([node.body, []]);
    this.hasFailed ||= holds(node.otherwise, writesOutput);
    return { ...node, body };
  }

  /** Alternatives may differ only in attributes, or in text inside a value or a raw text element. */
  #extractAlternatives(bodies: readonly Node[][]): Node[][] {
    const start = this.pending;
    const ends = new Set<string>();
    const results = bodies.map((body) => {
      this.pending = start;
      const result = this.extract(body);
      ends.add(this.pending);
      return result;
    });
    if (ends.size === 1) return results;
    const isBetweenAttributes = TAG_BETWEEN_ATTRIBUTES.test(start);
    const allowed = isBetweenAttributes ? WHOLE_ATTRIBUTES : RAW_TEXT_START.test(start) ? /^[^<]*$/ : /^[^"'<>]*$/;
    const additions = Array.from(ends, (end) => end.slice(start.length));
    this.hasFailed ||=
      start === '' || ![...ends].every((end, index) => end.startsWith(start) && allowed.test(additions[index] ?? ''));
    const attributes = additions.join('');
    this.pending = start + (isBetweenAttributes ? attributes.replace(ATTRIBUTE, `$1="${VARIABLE}"`) : VARIABLE);
    return results;
  }

  #read(text: string): void {
    const html = this.pending + text;
    let offset = 0;
    for (let end: number | undefined = 0; end !== undefined; end = this.#readTag(html, offset)) {
      INERT_TEXT.lastIndex = end;
      INERT_TEXT.test(html);
      offset = INERT_TEXT.lastIndex;
    }
    this.pending = html.slice(offset);
    this.hasFailed ||= this.pending.length > MAX_PENDING_LENGTH;
  }

  /** Returns the offset after the tag at `start`, or after its raw text element; undefined if that is unfinished. */
  #readTag(html: string, start: number): number | undefined {
    TAG.lastIndex = start;
    const [tag, endSlash, name = '', attributes = '', selfClosingSlash] = TAG.exec(html) ?? [];
    if (tag === undefined) return undefined;
    const tagName = name.toLowerCase();
    // It could end a caller's raw text, and would hide the start of an `<al-form>` from readOutlinedForm.
    this.hasFailed ||= attributes.includes('<');
    if (RAW_TEXT_NAME.test(tagName)) {
      RAW_TEXT_END.lastIndex = TAG.lastIndex;
      const [, endName, closingBracket] = RAW_TEXT_END.exec(html) ?? [];
      this.hasFailed ||= Boolean(endSlash || selfClosingSlash);
      return closingBracket && endName?.toLowerCase() === tagName ? RAW_TEXT_END.lastIndex : undefined;
    }
    if (!endSlash) this.#addEntry(outlineStartTag(tagName, attributes));
    else if (/^(?:form|fieldset|legend|template)$/.test(tagName)) this.#addEntry(`</${tagName}>`);
    return start + tag.length;
  }
}

/** Returns a routine's body with the calls that add its part of the outline. */
export function extractOutline(body: Node[], lowering: Lowering, at: number): Node[] {
  const extractor = new OutlineExtractor(lowering);
  const extracted = extractor.extract(body);
  if (!extractor.hasFailed && extractor.pending === '') return extracted;
  return [evaluate(lowering.inScope('discardOutline', [], at)), ...body];
}
