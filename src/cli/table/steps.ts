import { type SortKey, Table } from '../../tables/index.js';
import { columnsNamed } from '../../tables/names.js';
import { sortRows } from '../../tables/sort.js';
import type { Flags } from './flags.js';
import { identifierOf } from './identifier.js';

interface Step {
  /** The names that the step mentions, some of which may be columns. */
  readonly needs: readonly string[];
  readonly defines?: string;
  run(table: Table): Table;
}

const TOTAL = /^(?:(?:grand |sub)?totals?|sum)\b/i;

/** `A,B` is two columns, unless one column has that very name. */
function listed(table: Table, list: string): string[] {
  return columnsNamed(table, list).length > 0 ? [list] : list.split(',').map((name) => name.trim());
}

const withoutDirection = (key: string): string => key.replace(/:(?:asc|desc)$/i, '');

function sortKeys(table: Table, lists: readonly string[]): SortKey[] {
  return lists
    .flatMap((list) => (columnsNamed(table, withoutDirection(list)).length > 0 ? list : listed(table, list)))
    .map((key) => ({ column: withoutDirection(key), descending: /:desc$/i.test(key) }));
}

async function formulaSteps({ where = [], add = [], onNote }: Flags): Promise<Step[]> {
  if (where.length + add.length === 0) return [];
  // The compiler is loaded only when there is something to compile.
  const { Formula } = await import('./formula.js');
  return [
    ...where.map((source): Step => {
      const formula = new Formula(source, '--where', onNote);
      return { needs: formula.mentions, run: (table) => formula.filter(table) };
    }),
    ...add.map(({ name, value }): Step => {
      const formula = new Formula(value, `--add ${name}`, onNote);
      return { needs: formula.mentions, defines: name, run: (table) => formula.addTo(table, name) };
    }),
  ];
}

/** Whether a step must wait for a column that another has yet to make. Definitions otherwise keep their order. */
function waits(step: Step, pending: readonly Step[], table: Table): boolean {
  const exists = (name: string): boolean => table.names.some((known) => identifierOf(known) === identifierOf(name));
  return pending.some(
    (other, place) =>
      other !== step &&
      other.defines !== undefined &&
      step.needs.some((name) => identifierOf(name) === identifierOf(other.defines as string)) &&
      (step.defines === undefined || place < pending.indexOf(step) || !exists(other.defines)),
  );
}

function noteTotalRow(table: Table, { onNote }: Flags): void {
  const label = table.rows.at(-1)?.find((cell) => cell !== '') ?? '';
  if (TOTAL.test(label)) onNote?.(`the last row, "${label}", counts as data; --where can leave it out`);
}

/** Applies the flags that change a table: where, add, sort and cumsum, each once the columns it names are there. */
export async function transform(original: Table, flags: Flags): Promise<Table> {
  const { sort, cumsum = [], columns, thousands, thousandsIn, index } = flags;
  const pending = await formulaSteps(flags);
  let noted = false;
  const overRows = (run: Step['run']): Step['run'] => {
    return (table) => {
      if (!noted) noteTotalRow(table, flags);
      noted = true;
      return run(table);
    };
  };
  if (sort) {
    const needs = sort.flatMap((list) => [list, ...list.split(',')]).map(withoutDirection);
    pending.push({ needs, run: overRows((table) => new Table(sortRows(table, sortKeys(table, sort), flags.onNote))) });
  }
  for (const { name, value } of cumsum) {
    pending.push({ needs: [value], defines: name, run: overRows((table) => table.cumsum(name, value)) });
  }

  let table = original;
  while (pending.length > 0) {
    const ready = pending.findIndex((step) => !waits(step, pending, table));
    table = (pending.splice(Math.max(ready, 0), 1)[0] as Step).run(table);
  }
  if (thousandsIn !== undefined) table = table.thousands(...listed(table, thousandsIn));
  if (thousands) table = table.thousands();
  if (columns !== undefined) table = table.select(...listed(table, columns));
  return index ? table.index() : table;
}
