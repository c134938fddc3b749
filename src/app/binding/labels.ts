// Finds the label of each control in a form's HTML, so that an error page can name the fields as the user saw them.
import { collapseSpace } from '../../languages/albatross/runtime/choices.js';
import { BoundedCache } from '../../text/bounded-cache.js';
import type { Attributes } from './browser-values.js';
import { decodeHtml, parseAttributes } from './html/attributes.js';
import { createAttributesPattern } from './html/scanner.js';
import type { FormManifest } from './manifest.js';
import { getFieldSignatures } from './manifest.js';

const MAX_CACHED_LENGTH = 2 ** 19;
/** For one list of fields, as in several languages. */
const MAX_VARIANT_COUNT = 8;
const MAX_LABEL_LENGTH = 120;
/** The type codes of fields that are shown again and that are not raw. */
const LABELLED_TYPE = /[^hbpfA-Z]/;
const TOKEN = new RegExp(String.raw`<!--[^]*?-->|<(/?)([a-z][\w-]*)(?=[\s/>])(${createAttributesPattern()})>`, 'gi');
/** Elements whose content is no part of a label. */
const OPAQUE_TAG = /^(?:select|textarea|button|script|style|template)$/;

/** A part of a label, and the HTML that it came from. */
interface Chunk {
  readonly offset: number;
  readonly source: string;
  readonly text: string;
}

type Caption = Chunk[];

interface Control {
  readonly attributes: Attributes;
  readonly tag: Omit<Chunk, 'text'>;
  readonly label: Caption | undefined;
  readonly legend: Caption | undefined;
  readonly header: Caption | undefined;
}

class LabelScanner {
  readonly controls: Control[] = [];
  readonly labelsByTarget = new Map<string, Caption>();
  readonly captionsById = new Map<string, Caption>();
  /** The elements whose text is being collected, by tag name. */
  readonly #openCaptions = new Map<string, Caption>();
  readonly #legends: (Caption | undefined)[] = [];
  #columnHeaders: Caption[] = [];
  /** The cells of the current row; undefined for a `td`. */
  #cells: (Caption | undefined)[] = [];

  constructor(html: string) {
    let textStart = 0;
    let opaqueTag: string | undefined;
    for (const match of html.matchAll(TOKEN)) {
      const [source, isEndTag, name, attributeSource = ''] = match;
      const text = html.slice(textStart, match.index);
      if (!opaqueTag && text.trim() !== '') {
        const chunk = { offset: textStart, source: `>${text}<`, text: decodeHtml(text, 'decodeHTML') };
        for (const caption of this.#openCaptions.values()) caption.push(chunk);
      }
      textStart = match.index + source.length;
      const tagName = name?.toLowerCase();
      if (opaqueTag) opaqueTag = isEndTag && tagName === opaqueTag ? undefined : opaqueTag;
      else if (tagName && isEndTag) this.#readEndTag(tagName);
      else if (tagName) {
        this.#readStartTag(tagName, parseAttributes(attributeSource), { offset: match.index, source });
        if (OPAQUE_TAG.test(tagName)) opaqueTag = tagName;
      }
    }
  }

  #readStartTag(tagName: string, attributes: Attributes, tag: Control['tag']): void {
    if (/^(?:input|select|textarea)$/.test(tagName)) {
      const header = this.#columnHeaders[this.#cells.length - 1] ?? this.#cells.findLast(Boolean);
      const [label, legend] = [this.#openCaptions.get('label'), this.#legends.at(-1)];
      this.controls.push({ attributes, tag, label, legend, header });
      return;
    }
    const caption: Caption = [];
    if (attributes.id) this.captionsById.set(attributes.id, caption);
    if (attributes.id || /^(?:label|legend|th)$/.test(tagName)) this.#openCaptions.set(tagName, caption);
    if (tagName === 'label' && attributes.for) this.labelsByTarget.getOrInsert(attributes.for, caption);
    else if (tagName === 'fieldset') this.#legends.push(undefined);
    else if (tagName === 'legend') this.#legends.splice(-1, 1, caption);
    else if (tagName === 'th' || tagName === 'td') this.#cells.push(tagName === 'th' ? caption : undefined);
    else if (tagName === 'tr') {
      if (this.#cells.length > 0 && this.#cells.every((cell) => cell !== undefined)) this.#columnHeaders = this.#cells;
      this.#cells = [];
    }
  }

  #readEndTag(tagName: string): void {
    this.#openCaptions.delete(tagName);
    if (tagName === 'fieldset') this.#legends.pop();
    else if (tagName === 'table') [this.#columnHeaders, this.#cells] = [[], []];
  }
}

function readAttribute({ attributes, tag }: Control, name: string): Caption | undefined {
  const text = attributes[name];
  const source =
    text && new RegExp(String.raw`\s${name}\s*=\s*(?:"[^"]*"|'[^']*'|[^\s>]+.)`, 'i').exec(tag.source)?.[0];
  return source ? [{ offset: tag.offset, source, text }] : undefined;
}

/** The order is that of the accessible name, except that a group of choices is known by its legend. */
function findCaption(scanner: LabelScanner, control: Control, isGroup: boolean): Caption | undefined {
  const { id = '', 'aria-labelledby': labelledBy } = control.attributes;
  return [
    isGroup ? control.legend : undefined,
    labelledBy?.split(/\s+/).flatMap((labelId) => scanner.captionsById.get(labelId) ?? []),
    readAttribute(control, 'aria-label'),
    ...(isGroup ? [] : [scanner.labelsByTarget.get(id), control.label]),
    readAttribute(control, 'title'),
    readAttribute(control, 'placeholder'),
    control.header,
  ].find((caption) => caption?.length);
}

interface LabelSet {
  /** By field index; `''` for a field without a label. */
  readonly labels: readonly string[];
  /** The HTML of the labels, in document order. */
  readonly sources: readonly string[];
}

function extractLabels(html: string, manifest: FormManifest): LabelSet {
  const scanner = new LabelScanner(html);
  const controlsByName = Map.groupBy(scanner.controls, ({ attributes }) => attributes.name);
  const chunks = new Set<Chunk>();
  const labels = getFieldSignatures(manifest).map(({ name }, index) => {
    const [control, other] = (LABELLED_TYPE.test(manifest.types?.[index] ?? '') && controlsByName.get(name)) || [];
    const isGroup = other !== undefined && /^(?:radio|checkbox)$/i.test(control?.attributes.type ?? '');
    const caption = (control && findCaption(scanner, control, isGroup)) ?? [];
    for (const chunk of caption) chunks.add(chunk);
    const label = collapseSpace(caption.map(({ text }) => text).join(' '));
    return label.replace(/[\s:*]+$/, '').slice(0, MAX_LABEL_LENGTH);
  });
  const sources = [...chunks].sort((left, right) => left.offset - right.offset).map(({ source }) => source);
  // A slice would keep the whole page in memory.
  return structuredClone({ labels, sources });
}

function containsInOrder(html: string, sources: readonly string[]): boolean {
  let offset = 0;
  return sources.every((source) => {
    offset = html.indexOf(source, offset) + 1;
    return offset > 0;
  });
}

const getTotalLength = (texts: readonly string[]): number => texts.reduce((sum, text) => sum + text.length + 8, 0);

/** The labels of one page's forms. An entry is used only for HTML that has all its texts, so it reveals nothing. */
export class LabelCache {
  readonly #variantsByFields = new BoundedCache<string, readonly LabelSet[]>(MAX_CACHED_LENGTH, (variants, key) =>
    variants.reduce((sum, { labels, sources }) => sum + getTotalLength(labels) + getTotalLength(sources), key.length),
  );

  /** `html` is the content of the form. */
  getLabels(html: string, manifest: FormManifest): readonly string[] | undefined {
    if (!LABELLED_TYPE.test(manifest.types ?? '')) return undefined;
    const key = manifest.fields.join('\0');
    const variants = this.#variantsByFields.get(key) ?? [];
    let variant = variants.find(({ sources }) => containsInOrder(html, sources));
    if (!variant) {
      variant = extractLabels(html, manifest);
      this.#variantsByFields.set(key, [variant, ...variants].slice(0, MAX_VARIANT_COUNT));
    }
    return variant.sources.length > 0 ? variant.labels : undefined;
  }
}
