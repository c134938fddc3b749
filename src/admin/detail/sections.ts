// The lists below a record: its line items, its many-to-many selections, and the records that refer to it.
import { formatValue } from '../../database/catalog/index.js';
import { loadKysely } from '../../database/kysely.js';
import { type Content, tags } from '../../html/index.js';
import { type ListColumn, type ListPage, listFor } from '../../widgets/index.js';
import { type ButtonLink, createButtonLink } from '../display/links.js';
import type { Presenter } from '../display/presenter.js';
import { chooseColumns } from '../list/defaults.js';
import { getFilterKey } from '../list/filters.js';
import { type ColumnOptions, planRecordList, type RecordListSettings } from '../list/record-list.js';
import { checkLookup } from '../model/configure.js';
import { formatKey } from '../model/keys.js';
import type { Child, ManyToMany, Relation, Resource } from '../model/resource.js';
import { pickValues, type Row } from '../model/row.js';
import { MAX_COUNT } from '../store/counts.js';
import { type Executor, matchSubquery, matchValues, type Query, readRows, selectScoped } from '../store/queries.js';
import { addValues, Computations } from './computed.js';

const LINE_PAGE_SIZE = 100;
const LINK_PAGE_SIZE = 10;
const RELATED_PAGE_SIZE = 5;

export interface Section {
  readonly label: string;
  /** Follows the heading. */
  readonly note: Content;
  readonly links: readonly ButtonLink[];
  /** Null if there are no rows. */
  readonly records: ListPage<object> | null;
}

export class RelatedSections {
  /** The readable values of the record, and its line items by their table's name where a computation may need them. */
  readonly recordValues: Record<string, unknown>;
  readonly #presenter: Presenter;
  readonly #resource: Resource;
  readonly #row: Row;
  #listCount = 0;

  /** `row` has the columns that the user may read. */
  constructor(presenter: Presenter, resource: Resource, row: Row) {
    this.#presenter = presenter;
    this.#resource = resource;
    this.#row = row;
    this.recordValues = { ...row };
  }

  /** The parts of the record come first, and the empty lists of other records last. */
  async load(): Promise<Section[]> {
    const { ctx } = this.#presenter;
    const { children, manyToMany, dependents } = this.#resource;
    const [parts, related]: [Section[], Section[]] = [[], []];
    const remaining = new Set(dependents.filter((relation) => this.#isReadable(relation)));
    for (const child of children) if (remaining.delete(child.relation)) parts.push(await this.#loadLines(child));
    for (const link of manyToMany)
      if (
        remaining.delete(link.toOwner) &&
        this.#isReadable(link.toOther, false) &&
        checkLookup(ctx, link.toOther, 'manyToMany')
      )
        parts.push(await this.#loadLinks(link));
    for (const relation of remaining) if (relation.source.isExposed) related.push(await this.#loadRelated(relation));
    return [...parts, ...related.sort((one, other) => Number(!one.records) - Number(!other.records))];
  }

  /** A list of the rows with some value would disclose that value, so both sides must be readable. */
  #isReadable({ source, columns, target, targetColumns }: Relation, checksTarget = true): boolean {
    const { ctx } = this.#presenter;
    return (
      source.allows(ctx, 'read') &&
      source.canReadAll(ctx, columns) &&
      (!checksTarget || target.canReadAll(ctx, targetColumns))
    );
  }

  #selectDependents(executor: Executor, { source, columns, targetColumns }: Relation): Query {
    const values = pickValues(this.#row, targetColumns);
    // Nothing refers to null.
    const condition = values.includes(null)
      ? loadKysely().sql<boolean>`1 = 0`
      : matchValues(source.getColumns(columns), values);
    return selectScoped(executor, this.#presenter.ctx, source).where(condition);
  }

  #createListLinks({ source, columns, targetColumns }: Relation): ButtonLink[] {
    const { ctx, translate } = this.#presenter;
    const query = { [getFilterKey(columns)]: formatKey(pickValues(this.#row, targetColumns)) };
    return source.isExposed
      ? [createButtonLink(translate('openList'), source.getUrl(ctx, undefined, undefined, query))]
      : [];
  }

  async #loadSection(
    label: string,
    pageSize: number,
    relation: Relation,
    settings: RecordListSettings,
  ): Promise<Section> {
    const presenter = this.#presenter;
    const options = planRecordList(presenter, settings);
    const records = await listFor(presenter.ctx, {
      caption: label,
      name: `related${++this.#listCount}`,
      ...options,
      pageSize,
    });
    if (records.rows.length === 0)
      return { label, note: tags.span({ class: 'muted' }, presenter.translate('noRecords')), links: [], records: null };
    const note = tags.span({ class: 'badge' }, presenter.formatCount(records.total ?? Infinity, MAX_COUNT));
    return { label, note, links: this.#createListLinks(relation), records };
  }

  /** Returns undefined if there are too many to add up. */
  async #readAllLines(relation: Relation): Promise<Row[] | undefined> {
    const { ctx, store } = this.#presenter;
    const columns = relation.source.getReadableColumns(ctx);
    const rows = await store.read((executor) =>
      readRows(this.#selectDependents(executor, relation).limit(MAX_COUNT + 1), columns),
    );
    return rows.length > MAX_COUNT ? undefined : rows;
  }

  async #loadLines({ relation, options }: Child): Promise<Section> {
    const { ctx, formats, translate } = this.#presenter;
    const { source } = relation;
    const { totals = [], fields = {} } = options;
    const computations = new Computations(this.#presenter, source, options);
    const compute = (name: string, row: Row) => computations.compute(name, row, this.recordValues);
    const needsAllLines = totals.length > 0 || this.#resource.options.computed !== undefined;
    const lines = needsAllLines ? await this.#readAllLines(relation) : undefined;
    if (lines)
      this.recordValues[source.name] = lines.map((row) => ({
        ...row,
        ...Object.fromEntries(computations.names.map((name) => [name, compute(name, row)?.value])),
      }));
    const isSurrogateKey = (name: string): boolean =>
      source.keyNames.includes(name) && source.getColumn(name).isIdentity && !source.findRelation(name);
    const storedColumns = source
      .getReadableColumns(ctx)
      .filter(({ name }) => !relation.columns.includes(name) && !isSurrogateKey(name) && fields[name] !== false)
      .map(
        ({ name }): ColumnOptions => ({
          key: name,
          label: (fields[name] || undefined)?.label ?? source.getColumnLabel(name),
        }),
      );
    const computedColumns = computations.names.map(
      (name): ColumnOptions => ({
        key: name,
        label: computations.getLabel(name),
        value: (row) => computations.format(compute(name, row)),
        class: 'number',
      }),
    );
    const getFooter = ({ key }: ColumnOptions, index: number): string | undefined => {
      if (!lines || totals.length === 0) return undefined;
      if (!totals.includes(key)) return index === 0 ? translate('total') : undefined;
      const getValue = (row: Row): unknown => {
        const result = source.findColumn(key) ? { value: row[key] } : compute(key, row);
        return (result as { decimalText?: string } | undefined)?.decimalText ?? result?.value;
      };
      return formats.formatNumber(addValues(lines.map(getValue)) ?? '');
    };
    return this.#loadSection(options.label ?? source.label, LINE_PAGE_SIZE, relation, {
      linksToRecords: false,
      resource: source,
      columns: [...storedColumns, ...computedColumns].map((column, index) => ({
        ...column,
        footer: getFooter(column, index),
      })),
      select: (executor) => this.#selectDependents(executor, relation),
    });
  }

  #loadLinks({ toOwner, toOther }: ManyToMany): Promise<Section> {
    const { ctx } = this.#presenter;
    const { source, columns, target, targetColumns } = toOther;
    // Of a table that is not exposed, the admin shows only titles.
    const titleColumn = {
      key: '~title',
      label: target.singularLabel,
      value: (row: Row) => this.#presenter.formatTitle(target, row),
    };
    return this.#loadSection(target.label, LINK_PAGE_SIZE, toOwner, {
      resource: target,
      columns: target.isExposed ? this.#getListColumns(target, []) : [titleColumn],
      select: (executor) =>
        selectScoped(executor, ctx, target).where(
          matchSubquery(
            target.getColumns(targetColumns),
            this.#selectDependents(executor, toOwner),
            source.getColumns(columns),
          ),
        ),
    });
  }

  #getListColumns(resource: Resource, omittedNames: readonly string[]): readonly ListColumn<Row>[] {
    const declared = resource.options.columns as readonly ListColumn<Row>[] | undefined;
    const isIncluded = (column: ListColumn<Row>): boolean =>
      !omittedNames.includes(typeof column === 'string' ? column : column.key);
    return declared?.filter(isIncluded) ?? chooseColumns(this.#presenter.ctx, resource, omittedNames);
  }

  async #loadRelated(relation: Relation): Promise<Section> {
    const { ctx, translate } = this.#presenter;
    const { source, columns, target, targetColumns } = relation;
    const isAmbiguous =
      source === target || source.relations.some((other) => other !== relation && other.target === target);
    const label = isAmbiguous ? `${source.label} (${source.getColumnLabel(columns.at(-1) as string)})` : source.label;
    const section = await this.#loadSection(label, RELATED_PAGE_SIZE, relation, {
      resource: source,
      columns: this.#getListColumns(source, columns),
      select: (executor) => this.#selectDependents(executor, relation),
    });
    const values = pickValues(this.#row, targetColumns);
    if (!source.can(ctx, 'create') || values.includes(null)) return section;
    const presets = Object.fromEntries(columns.map((name, index) => [name, formatValue(values[index] ?? null)]));
    const newUrl = source.getUrl(ctx, undefined, 'new', { ...presets, next: ctx.currentUrl() });
    return { ...section, links: [...section.links, createButtonLink(translate('new'), newUrl)] };
  }
}
