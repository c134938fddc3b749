import { ApplicationError } from '../../../errors/classes.js';
import {
  callMethod,
  findName,
  isNone,
  isThenable,
  MISSING,
  setAttribute,
  str,
  toArray,
  truthy,
} from '../../../python/values/index.js';
import { andThen } from '../../../render/awaiting.js';
import type { Pass } from './pass.js';
import type { AlbatrossScope } from './scope.js';
import { isBranch, LazyTreeIterator, TreeIterator, type TreeRow } from './tree-iterator.js';

export interface TreeOptions {
  readonly name: string;
  readonly isLazy: boolean;
  readonly foldsLevels: boolean;
  readonly selectsOne: boolean;
}

/** Work that yields each promise it must wait for, and is given its result. */
type Work<Result> = Generator<PromiseLike<unknown>, Result, unknown>;

/** Runs `work` to its end: at once, unless it meets a promise. */
function finish<Result>(work: Work<Result>, settled?: unknown): Result | Promise<Result> {
  const step = work.next(settled);
  return step.done ? step.value : Promise.resolve(step.value).then((value) => finish(work, value));
}

function* settle(value: unknown): Work<unknown> {
  return isThenable(value) ? yield value : value;
}

export const aliasOf = (node: unknown): string => str(callMethod(node, 'albatross_alias'));

interface Visible {
  readonly node: unknown;
  readonly alias: string | undefined;
  readonly children: Visible[];
}

function* loadChildren(node: unknown, scope: AlbatrossScope): Work<void> {
  if (findName(node, 'load_children') === MISSING) return;
  const loaded = findName(node, 'children_loaded');
  if (loaded !== MISSING && truthy(loaded)) return;
  yield* settle(callMethod(node, 'load_children', scope.context));
  setAttribute(node, 'children_loaded' in (node as object) ? 'children_loaded' : 'childrenLoaded', true);
}

/** Finds the visible nodes, without recursion, so that depth is no danger. */
function* explore(root: unknown, scope: AlbatrossScope, lazy: LazyTreeIterator | undefined): Work<Visible> {
  const visit = (node: unknown): Visible => ({ node, alias: lazy && aliasOf(node), children: [] });
  const top = visit(root);
  const ancestors = new Set<unknown>();
  const pending: (Visible | { leaving: unknown })[] = [top];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if ('leaving' in next) ancestors.delete(next.leaving);
    else if (isBranch(next.node) && (!lazy || lazy.isAliasOpen(next.alias as string))) {
      if (ancestors.has(next.node))
        throw new ApplicationError('bad-argument', 'a node of the tree is its own descendant');
      ancestors.add(next.node);
      if (lazy) yield* loadChildren(next.node, scope);
      const children = yield* settle(findName(next.node, 'children'));
      for (const child of isNone(children) ? [] : toArray(children)) next.children.push(visit(yield* settle(child)));
      pending.push({ leaving: next.node });
      for (const child of next.children.toReversed()) pending.push(child);
    }
  }
  return top;
}

/**
 * Puts the visible nodes in pre-order. With `folding`, a node below the root that has an open child is drawn as an
 * ellipsis, which stands for it, its closed children and any such nodes directly below it.
 */
function rowsOf(top: Visible, folding: LazyTreeIterator | undefined): TreeRow[] {
  const isOpen = ({ node, alias }: Visible): boolean =>
    isBranch(node) && folding?.isAliasOpen(alias as string) === true;
  const isFolded = (visible: Visible): boolean =>
    folding !== undefined &&
    visible !== top &&
    !folding.isAliasUnfolded(visible.alias) &&
    visible.children.some(isOpen);
  const behindEllipsis = (folded: Visible): Visible[] => {
    let shown = folded.children.filter(isOpen);
    while (shown.some(isFolded))
      shown = shown.flatMap((each) => (isFolded(each) ? each.children.filter(isOpen) : each));
    return shown;
  };
  const rows: TreeRow[] = [];
  const pending: [Visible, TreeRow | undefined, boolean][] = [[top, undefined, false]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [visible, parent, hasLaterSibling] = next;
    const { node, alias } = visible;
    const row = {
      node,
      alias,
      parent,
      depth: parent ? parent.depth + 1 : 0,
      hasLaterSibling,
      isEllipsis: isFolded(visible),
    };
    rows.push(row);
    const children = row.isEllipsis ? behindEllipsis(visible) : visible.children;
    for (const [fromEnd, child] of children.toReversed().entries()) pending.push([child, row, fromEnd > 0]);
  }
  return rows;
}

function lazyIterator(scope: AlbatrossScope, { name, selectsOne }: TreeOptions): LazyTreeIterator {
  const known = scope.findLocal(name);
  const iterator = known instanceof LazyTreeIterator ? known : new LazyTreeIterator();
  iterator.selectOneOnly(selectsOne);
  return iterator;
}

export function beginTree(scope: AlbatrossScope, options: TreeOptions, root: unknown): Pass | Promise<Pass> {
  const lazy = options.isLazy ? lazyIterator(scope, options) : undefined;
  const iterator = lazy ?? new TreeIterator();
  scope.locals[options.name] = iterator;
  if (lazy) scope.knownContext?.addSessionVars(options.name);
  return andThen(finish(explore(root, scope, lazy)), (top) => {
    const items = rowsOf(top, options.foldsLevels ? lazy : undefined);
    iterator.beginRows(items);
    return { iterator, items, index: 0 };
  });
}

export const currentNode = (scope: AlbatrossScope, iteratorName: string): unknown =>
  callMethod(scope.lookup(iteratorName), 'value');

/** The field name that folds, selects or unfolds `node`. */
export const treeCommand = (command: string, node: unknown): string => `${command},${aliasOf(node)}`;
