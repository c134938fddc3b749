// Between the checker's spans and the protocol's locations.
import { pathToFileURL } from 'node:url';
import type { Location, Range } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { DATA_PREFIX, templateOfDataFile } from '../check/code-project.js';
import type { Span } from '../check/types/type.js';
import { stripByteOrderMark } from '../text/decode.js';
import type { TemplateSet } from './template-set.js';

export const keyOf = ({ file, start }: Span): string => `${file} ${start}`;

export class Places {
  readonly #sets: readonly TemplateSet[];
  readonly #documents = new Map<string, TextDocument>();

  /** The sets are of one TypeScript project. */
  constructor(...sets: TemplateSet[]) {
    this.#sets = sets;
  }

  #setOf(file: string): TemplateSet {
    return (this.#sets.find(({ names }) => names.has(file)) ?? this.#sets[0]) as TemplateSet;
  }

  /** The text that the checker has read. */
  document(file: string): TextDocument {
    const { names, project, typed } = this.#setOf(file);
    const name = names.get(file);
    const read = (): string =>
      name === undefined ? (typed?.code.sourceOf(file).text ?? '') : stripByteOrderMark(project.textOf(name));
    const document = this.#documents.get(file) ?? TextDocument.create(pathToFileURL(file).href, '', 0, read());
    this.#documents.set(file, document);
    return document;
  }

  /** What an `@data` comment declares is in the comment. */
  real(span: Span): Span {
    const file = templateOfDataFile(span.file);
    if (file === undefined) return span;
    const { typed, names } = this.#setOf(file);
    const comment = typed?.commentOf(names.get(file) ?? '');
    if (!comment) return span;
    const shift = comment.at - DATA_PREFIX.length;
    return { file, start: span.start + shift, end: span.end + shift };
  }

  text(span: Span): string {
    const { file, start, end } = this.real(span);
    return this.document(file).getText().slice(start, end);
  }

  range(span: Span): Range {
    const { file, start, end } = this.real(span);
    const document = this.document(file);
    return { start: document.positionAt(start), end: document.positionAt(end) };
  }

  locations(spans: readonly Span[]): Location[] {
    const distinct = new Map(spans.map((span) => [keyOf(span), this.real(span)]));
    return Array.from(distinct.values(), (span) => ({ uri: this.document(span.file).uri, range: this.range(span) }));
  }
}
