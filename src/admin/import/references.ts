// Resolves the cells of a foreign key, each of which is a key or the title of a record.
import type { RawBuilder, SqlBool } from 'kysely';
import { formatValue } from '../../database/catalog/index.js';
import type { CellValue, ColumnInfo } from '../../database/catalog/types.js';
import { loadKysely } from '../../database/kysely.js';
import { BoundedCache } from '../../text/bounded-cache.js';
import { formatKey } from '../model/keys.js';
import type { Relation } from '../model/resource.js';
import type { AdminContext } from '../options.js';
import { type Executor, readRows, referToColumn, selectScoped } from '../store/queries.js';
import { findTargets } from '../store/titles.js';
import { CellProblem, type CellReader, foldText } from './cells.js';
import type { Answers } from './settings.js';

/** What a cell can refer to, among the records that the user may read. */
export interface Matches {
  /** The cell as a key, whether or not a record has it. */
  readonly key: CellValue | undefined;
  readonly hasKey: boolean;
  /** The keys of the records with that title. Those that match exactly take precedence. */
  readonly titleKeys: readonly CellValue[];
}

const MAX_CACHED_LENGTH = 2 ** 18;
const CACHE_ENTRY_OVERHEAD = 16;

const removeSpaces = (text: string): string => text.replace(/\s/g, '');

/** `relation` has one column. */
export class ReferenceResolver {
  readonly relation: Relation;
  readonly #ctx: AdminContext;
  readonly #keyReader: CellReader;
  readonly #answer: Answers['reference'];
  readonly #targetColumn: ColumnInfo;
  readonly #titleColumns: readonly ColumnInfo[];
  readonly #cache = new BoundedCache<string, Matches>(
    MAX_CACHED_LENGTH,
    (_, text) => text.length + CACHE_ENTRY_OVERHEAD,
  );
  #hasNumericTitles: boolean | undefined;
  #hasOnlyNumbers = true;
  #hasCertainKey = false;

  constructor(ctx: AdminContext, relation: Relation, keyReader: CellReader, answer: Answers['reference']) {
    this.relation = relation;
    this.#ctx = ctx;
    this.#keyReader = keyReader;
    this.#answer = answer;
    this.#targetColumn = relation.target.getColumn(relation.targetColumns[0] as string);
    this.#titleColumns = relation.target.canLookUp(ctx) ? relation.target.getTitleColumns(ctx) : [];
  }

  /** Call it for every cell of the column before `resolve`. */
  observe(text: string): void {
    this.#hasOnlyNumbers &&= /^\d*$/.test(text);
  }

  /** Whether the cells show that all of them are keys, although some may be titles too. */
  get isKeyColumn(): boolean {
    return this.#hasOnlyNumbers && this.#hasCertainKey;
  }

  async resolve(executor: Executor, texts: Iterable<string>): Promise<Map<string, Matches>> {
    const matches = new Map<string, Matches>();
    const keys = new Map<string, CellValue | undefined>();
    for (const text of new Set(texts)) {
      const cached = this.#cache.get(text);
      if (cached) matches.set(text, cached);
      else if (text !== '') keys.set(text, this.#readKey(text));
    }
    const tuples = [...keys.values()].flatMap((key) => (key === undefined ? [] : [[key]]));
    const targets = await findTargets(executor, this.#ctx, this.relation, tuples);
    const titles = await this.#findTitles(executor, [...keys.keys()]);
    for (const [text, key] of keys) {
      const similar = titles.get(foldText(text)) ?? titles.get(foldText(text.normalize('NFKC'))) ?? [];
      const exact = similar.filter(({ title }) => title === text);
      const titleKeys = (exact.length > 0 ? exact : similar).map((record) => record.key);
      const match = { key, hasKey: key !== undefined && targets.has(formatKey([key])), titleKeys };
      matches.set(text, match);
      this.#hasCertainKey ||= match.hasKey && titleKeys.length === 0;
      // The import itself may add a record that is missing now.
      if (match.hasKey || titleKeys.length > 0) this.#cache.set(text, match);
    }
    return matches;
  }

  /** The title of a record that has no title column, such as "Invoice 12", contains its key. */
  #readKey(text: string): CellValue | undefined {
    const prefix = `${this.relation.target.singularLabel.toLowerCase()} `;
    const isTitle = text.toLowerCase().startsWith(prefix) && this.#targetColumn.type.kind !== 'text';
    if (this.#answer === 'title' && !isTitle) return undefined;
    const key = this.#keyReader.read(isTitle ? text.slice(prefix.length) : text);
    return key instanceof CellProblem || key === null ? undefined : key;
  }

  /** The title without its spaces, which `formatTitle` adds and collapses. */
  #selectTitle(): RawBuilder<string> {
    const { sql } = loadKysely();
    const parts = this.#titleColumns.map((column) => sql`coalesce(CAST(${referToColumn(column)} AS text), '')`);
    return sql`replace(${sql.join(parts, sql` || `)}, ' ', '')`;
  }

  /** A search by title scans the table, which a file of numeric keys can usually be spared. */
  async #checkNumericTitles(executor: Executor): Promise<boolean> {
    const { sql } = loadKysely();
    const title = this.#selectTitle();
    const query = selectScoped(executor, this.#ctx, this.relation.target).where(
      sql<SqlBool>`${title} <> '' AND ltrim(${title}, '0123456789') = ''`,
    );
    return (await readRows(query.limit(1), [this.#targetColumn])).length > 0;
  }

  /** Returns the records that have one of `allTexts` as their title, by its folded form. */
  async #findTitles(executor: Executor, allTexts: string[]): Promise<Map<string, { title: string; key: CellValue }[]>> {
    const { target } = this.relation;
    const [titleColumns, targetColumn] = [this.#titleColumns, this.#targetColumn];
    const isKeyTitle = titleColumns.length === 1 && titleColumns[0] === targetColumn;
    if (titleColumns.length === 0 || (this.#answer === 'key' && !isKeyTitle)) return new Map();
    const isNumeric = (text: string): boolean => /^\d+$/.test(text);
    if (allTexts.some(isNumeric)) this.#hasNumericTitles ??= await this.#checkNumericTitles(executor);
    const texts = allTexts.filter((text) => (this.#hasNumericTitles || !isNumeric(text)) && !text.includes('\0'));
    if (texts.length === 0) return new Map();
    const { sql } = loadKysely();
    // SQLite, and PostgreSQL in the C locale, convert the case of ASCII letters only.
    const spellings = texts
      .flatMap((text) => [text, text.normalize(), text.normalize('NFKC'), text.toLowerCase(), text.toUpperCase()])
      .map((text) => removeSpaces(text).replace(/[A-Z]/g, (letter) => letter.toLowerCase()));
    const query = selectScoped(executor, this.#ctx, target)
      .where(sql<SqlBool>`lower(${this.#selectTitle()}) IN (${sql.join([...new Set(spellings)])})`)
      .where(referToColumn(targetColumn), 'is not', null);
    const records = (await readRows(query, [...new Set([targetColumn, ...titleColumns])])).map((row) => ({
      title: titleColumns.flatMap(({ name }) => (row[name] == null ? [] : formatValue(row[name]))).join(' '),
      key: row[targetColumn.name] as CellValue,
    }));
    return Map.groupBy(records, ({ title }) => foldText(title));
  }
}
