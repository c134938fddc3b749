// The parts of an xlsx file that all its sheets share.
import { posix } from 'node:path';
import { decodeText } from '../../../text/decode.js';
import { decodeChunks } from '../decode.js';
import { badData, type ReadOptions } from '../options.js';
import { ALIGNMENTS, type CellStyle } from './cell-display.js';
import { isTrue, walkXml, type XmlVisitor } from './xml.js';
import type { Zip } from './zip.js';

/** Holds the pronunciation of Japanese text, which the cell does not show. */
export const PHONETIC = /^rPh$/;

/** Characters that XML cannot hold are written as `_x000D_`. */
export function unescapeText(text: string): string {
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** The caller walks `stringsPath` with `createStringsVisitor` before it reads a sheet. */
export class Workbook {
  readonly sheets: { name: string; path: string; visible: boolean }[] = [];
  readonly styles: CellStyle[] = [];
  /** Whether dates count from 1904, as in workbooks from old Macs. */
  from1904 = false;
  readonly stringsPath: string | undefined;
  readonly #strings: string[] = [];
  readonly #zip: Zip;
  readonly #options: ReadOptions;

  constructor(zip: Zip, options: ReadOptions) {
    this.#zip = zip;
    this.#options = options;
    zip.checkSize();
    const main = this.#relations('').find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
    const relations = this.#relations(main);
    const beside = (name: string): string => posix.join(posix.dirname(main), name);
    this.walk(main, {
      open: (name, attributes) => {
        if (name === 'workbookPr') this.from1904 ||= isTrue(attributes.date1904);
        if (name !== 'sheet') return;
        const part = relations.find((relation) => relation.id === attributes.id);
        const path = part?.path ?? beside(`worksheets/sheet${this.sheets.length + 1}.xml`);
        const visible = (attributes.state ?? 'visible') === 'visible';
        if (part ? part.type === 'worksheet' : relations.length === 0)
          this.sheets.push({ name: attributes.name ?? '', path, visible });
      },
    });
    // A workbook can do without either part, listed or not, until a cell refers to it.
    const pathOf = (wanted: string): string | undefined =>
      [relations.find(({ type }) => type === wanted)?.path, beside(`${wanted}.xml`)].find(
        (path) => path && zip.has(path),
      );
    this.stringsPath = pathOf('sharedStrings');
    const styles = pathOf('styles');
    if (styles) this.#readStyles(styles);
  }

  stringAt(index: number): string {
    const text = this.#strings[index];
    if (text !== undefined) return text;
    throw badData(
      this.#options,
      `the workbook is damaged: sharedStrings.xml, which holds its text, lacks entry ${index + 1}`,
    );
  }

  walk(path: string, visitor: XmlVisitor): void {
    this.#checkPart(path);
    walkXml(decodeText(this.#zip.read(path) as Buffer, { filename: path }), path, this.#options, visitor);
  }

  streamText(path: string): AsyncGenerator<string> {
    this.#checkPart(path);
    return decodeChunks(this.#zip.stream(path), { filename: path });
  }

  #checkPart(path: string): void {
    if (!this.#zip.has(path)) throw badData(this.#options, `the workbook is damaged: it has no part ${path}`);
  }

  #relations(owner: string): { id: string | undefined; type: string; path: string }[] {
    const folder = posix.dirname(owner);
    const list = posix.join(folder, '_rels', `${posix.basename(owner)}.rels`);
    const relations: { id: string | undefined; type: string; path: string }[] = [];
    if (!this.#zip.has(list)) return relations;
    this.walk(list, {
      open(name, { Id: id, Type: type = '', Target: target = '' }) {
        const path = target.startsWith('/') ? target.slice(1) : posix.join(folder, target);
        if (name === 'Relationship') relations.push({ id, type: posix.basename(type), path });
      },
    });
    return relations;
  }

  createStringsVisitor(): XmlVisitor {
    let current = '';
    return {
      skip: PHONETIC,
      text(text, name) {
        if (name === 't') current += text;
      },
      close: (name) => {
        if (name !== 'si') return;
        this.#strings.push(unescapeText(current));
        current = '';
      },
    };
  }

  #readStyles(path: string): void {
    const codes = new Map<string | undefined, string | undefined>();
    let current: CellStyle | undefined;
    this.walk(path, {
      open: (name, attributes, parent) => {
        if (name === 'numFmt' && parent === 'numFmts') codes.set(attributes.numFmtId, attributes.formatCode);
        if (name === 'alignment' && current) current.align = ALIGNMENTS[attributes.horizontal?.toLowerCase() ?? ''];
        if (name === 'xf' && parent === 'cellXfs') {
          current = { format: codes.get(attributes.numFmtId) ?? Number(attributes.numFmtId ?? 0) };
          this.styles.push(current);
        }
      },
      close(name) {
        if (name === 'xf') current = undefined;
      },
    });
  }
}
