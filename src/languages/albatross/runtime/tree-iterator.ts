import { answerToPythonNames, findName, IndexError, iterate, MISSING, str } from '../../../python/values/index.js';
import type { Stepped } from './pass.js';
import { startingPointOf } from './pass.js';

/** One line of a drawn tree. */
export interface TreeRow {
  readonly node: unknown;
  /** Only the nodes of a lazy tree have one. */
  readonly alias: string | undefined;
  readonly parent: TreeRow | undefined;
  readonly depth: number;
  readonly hasLaterSibling: boolean;
  readonly isEllipsis: boolean;
}

const NO_ROW: TreeRow = {
  node: null,
  alias: undefined,
  parent: undefined,
  depth: 0,
  hasLaterSibling: false,
  isEllipsis: false,
};

export const isBranch = (node: unknown): boolean =>
  typeof node === 'object' && node !== null && findName(node, 'children') !== MISSING;

/** What `<al-tree iter>` puts in the locals. */
export class TreeIterator implements Stepped {
  #row = NO_ROW;
  #levels = 0;

  value(): unknown {
    return this.#row.node;
  }

  /** 0 for the root. */
  depth(): number {
    return this.#row.depth;
  }

  /** The number of levels in the visible tree. */
  treeDepth(): number {
    return this.#levels;
  }

  span(): number {
    return this.#levels - this.#row.depth;
  }

  /** The connector in a column: 0 for none, 1 for a line that goes on downwards, 2 for one that ends at this node. */
  line(column: number): number {
    let row = this.#row;
    if (!(column >= 0 && column < row.depth))
      throw new IndexError(`a node at depth ${row.depth} has no column ${column}`);
    if (column === row.depth - 1) return row.hasLaterSibling ? 1 : 2;
    while (row.parent && row.depth > column + 1) row = row.parent;
    return row.hasLaterSibling ? 1 : 0;
  }

  hasChildren(): boolean {
    return isBranch(this.#row.node);
  }

  isOpen(): boolean {
    return this.hasChildren();
  }

  isSelected(): boolean {
    return false;
  }

  /** 1 for an ellipsis, else 0. */
  nodeType(): number {
    return Number(this.#row.isEllipsis);
  }

  /** @internal */
  aliasOfRow(): string {
    return this.#row.alias ?? '';
  }

  /** @internal */
  beginRows(rows: readonly TreeRow[]): void {
    this.#levels = rows.reduce((levels, { depth }) => Math.max(levels, depth + 1), 0);
  }

  /** @internal */
  moveTo(_index: number, row: unknown): void {
    this.#row = row as TreeRow;
  }

  /** @internal */
  stopAt(): void {}
}

type SavedTree = [open: string[], selected: string[], unfolded: string | null, selectsOne: boolean];

const aliasSet = (aliases: Iterable<string>): Set<string> =>
  new Set(Array.from(iterate(aliases), (alias) => str(alias)));

function toggle(aliases: Set<string>, alias: string): void {
  if (!aliases.delete(alias)) aliases.add(alias);
}

/** The iterator of a lazy or ellipsis tree. It remembers which nodes are open and selected, by their aliases. */
export class LazyTreeIterator extends TreeIterator {
  #open = new Set<string>();
  #selected = new Set<string>();
  #unfolded: string | null = null;
  #selectsOne = false;

  override isOpen(): boolean {
    return this.#open.has(this.aliasOfRow());
  }

  override isSelected(): boolean {
    return this.#selected.has(this.aliasOfRow());
  }

  closeAll(): void {
    this.#open.clear();
  }

  deselectAll(): void {
    this.#selected.clear();
  }

  getOpenAliases(): string[] {
    return [...this.#open].sort();
  }

  getSelectedAliases(): string[] {
    return [...this.#selected].sort();
  }

  setOpenAliases(aliases: Iterable<string>): void {
    this.#open = aliasSet(aliases);
  }

  setSelectedAliases(aliases: Iterable<string>): void {
    this.#selected = aliasSet(aliases);
  }

  /** Carries out a pressed `treefold`, `treeselect` or `treeellipsis` control. */
  setBackdoor(operation: string, alias: string, value: unknown): void {
    const from = startingPointOf(value);
    const isDone = operation !== 'treeellipsis' && from === Number(!this.isAliasMarked(operation, alias));
    if (!value || isDone) return;
    if (operation === 'treefold') toggle(this.#open, alias);
    if (operation === 'treeellipsis') this.#unfolded = alias;
    if (operation !== 'treeselect') return;
    if (this.#selectsOne && !this.#selected.has(alias)) this.deselectAll();
    toggle(this.#selected, alias);
  }

  /** @internal Whether the node is selected, for `treeselect`, or else open. */
  isAliasMarked(operation: string | undefined, alias: string): boolean {
    return (operation === 'treeselect' ? this.#selected : this.#open).has(alias);
  }

  /** @internal */
  isAliasOpen(alias: string): boolean {
    return this.#open.has(alias);
  }

  /** @internal */
  isAliasUnfolded(alias: string | undefined): boolean {
    return alias === this.#unfolded;
  }

  /** @internal */
  selectOneOnly(selectsOne: boolean): void {
    this.#selectsOne = selectsOne;
  }

  /** @internal */
  saveState(): SavedTree {
    return [this.getOpenAliases(), this.getSelectedAliases(), this.#unfolded, this.#selectsOne];
  }

  /** @internal */
  restoreState([open, selected, unfolded, selectsOne]: SavedTree): void {
    this.setOpenAliases(open);
    this.setSelectedAliases(selected);
    this.#unfolded = unfolded;
    this.#selectsOne = selectsOne;
  }
}

answerToPythonNames(TreeIterator);
