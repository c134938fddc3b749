// Inputs are named after attributes and row ids, never positions, so a page from before a deletion still fits.

import { memoizeText } from '../../text/memoize-text.js';
import type { AnyTag } from './element.js';
import type { DataHTMLTag, IteratorTable, IteratorTableRow } from './element-types.js';
import { memoizeNames } from './memoize-names.js';
import { getMembers, isTable, type Member } from './tree.js';

/** The position of a field, a table or a row in its form. */
export interface Position {
  /** Unique in the form. It never has two underscores together, which marks the form's own inputs. */
  readonly key: string;
  /** In a table: the row's number, from 1. */
  readonly row: number | undefined;
  /** The same after the numbers of the rows around its table, such as `2.1`. */
  readonly rowPath: string | undefined;
  /** In a table: the key of the outermost row around it. */
  readonly outerRowKey: string | undefined;
}

export type NamedTag = DataHTMLTag | IteratorTable | IteratorTableRow;

/** A step that a field path accepts. */
const toPathStep = memoizeText((name) => {
  const step = name.replace(/[^A-Za-z\d]+/g, '_').replace(/^_|_$/g, '');
  return /^(?:\d|$|constructor$|prototype$)/.test(step) ? `f${step}` : step;
});

const getRowKey = memoizeNames((tableKey, rowId: number) => [tableKey, '_', rowId]);
const getCellKey = memoizeNames((step, rowKey: string) => [rowKey, '_', step]);

/** The members of a form or a row, as far as their keys depend on them. */
interface ScopeLayout {
  readonly names: readonly string[];
  readonly steps: readonly string[];
  /** Whether two keys in the scope could be equal: two members have one step, or one looks like a row of another. */
  readonly mayCollide: boolean;
}

export const getMemberName = (member: Member): string => member.attr ?? member.label;

/** Returns `previous` if it fits `members`, as that of the previous row usually does. */
function getLayout(members: readonly Member[], previous: ScopeLayout | undefined): ScopeLayout {
  const isSame = (name: string, index: number): boolean => name === getMemberName(members[index] as Member);
  if (previous?.names.length === members.length && previous.names.every(isSame)) return previous;
  const names = members.map(getMemberName);
  const steps = names.map(toPathStep);
  return { names, steps, mayCollide: new Set(steps).size < steps.length || steps.some((step) => /_\d/.test(step)) };
}

function reserveKey(requested: string, taken: Set<string> | undefined): string {
  if (!taken) return requested;
  let key = requested;
  for (let count = 2; taken.has(key); count++) key = `${requested}_n${count}`;
  taken.add(key);
  return key;
}

class PositionFinder {
  readonly positions = new Map<NamedTag, Position>();

  /** `parent` is the position of `scope` if that is a row. `outerTaken` has the keys so far, if any could collide. */
  visitScope(scope: AnyTag, parent?: Position, outerTaken?: Set<string>, previous?: ScopeLayout): ScopeLayout {
    const members = getMembers(scope);
    const layout = getLayout(members, previous);
    const taken = outerTaken ?? (layout.mayCollide ? new Set<string>() : undefined);
    for (let index = 0; index < members.length; index++) {
      const member = members[index] as Member;
      const step = layout.steps[index] as string;
      const key = reserveKey(parent ? getCellKey(step, parent.key) : step, taken);
      const position = { key, row: parent?.row, rowPath: parent?.rowPath, outerRowKey: parent?.outerRowKey };
      this.positions.set(member, position);
      if (isTable(member)) this.#visitRows(member, position, taken);
    }
    return layout;
  }

  #visitRows(table: IteratorTable, parent: Position, outerTaken: Set<string> | undefined): void {
    table.syncWithList();
    // A row that was pushed onto `children` has no id.
    const taken = outerTaken ?? (table.children.some(({ rowId }) => rowId === 0) ? new Set<string>() : undefined);
    const pathPrefix = parent.rowPath ? `${parent.rowPath}.` : '';
    let layout: ScopeLayout | undefined;
    table.children.forEach((child, index) => {
      const key = reserveKey(getRowKey(parent.key, child.rowId), taken);
      const row = index + 1;
      const position = { key, row, rowPath: pathPrefix + row, outerRowKey: parent.outerRowKey ?? key };
      this.positions.set(child, position);
      layout = this.visitScope(child, position, taken, layout);
    });
  }
}

/** The positions of all that can take input or carry a message, in the order of the page. */
export function getPositions(form: AnyTag): Map<NamedTag, Position> {
  const finder = new PositionFinder();
  finder.visitScope(form);
  return finder.positions;
}
