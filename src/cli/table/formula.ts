import { AlbatrossError } from '../../errors/classes.js';
import { Source } from '../../errors/source.js';
import { TemplateError } from '../../errors/template-error.js';
import { importModule } from '../../python/modules/index.js';
import { codeBetween, parseExpression } from '../../python/syntax/parse.js';
import { equals, PyTypeError, str, truthy } from '../../python/values/index.js';
import { columnText } from '../../tables/grid.js';
import type { Table, Value } from '../../tables/index.js';
import { quoted, range } from '../../tables/model.js';
import {
  ambiguousName,
  columnsNamed,
  describeColumn,
  describeRow,
  findColumn,
  unknownName,
} from '../../tables/names.js';
import { valuesIn } from '../../tables/values.js';
import { compileExpression } from '../../template/expression.js';
import { identifierOf } from './identifier.js';
import { type Mention, mentionsIn } from './mentions.js';
import { Operand, Operands, Unordered } from './operand.js';

interface Binding extends Mention {
  readonly column: number;
  readonly values: readonly Value[];
  /** The name that this one mention goes by, when it needs another value than the column's usual one. */
  readonly alias?: string;
  readonly valueAt: (row: number) => unknown;
}

/** An alias starts with a letter from here, which no keyboard types by chance, and is as long as the name. */
const ALIAS_LETTERS = 0xa000;
const NESTING = 100;
/** An expression has no `import`, so these come ready. */
const MODULES = ['math', 're', 'datetime'];

/** The column that a bare name stands for, if any; other names are builtins or the expression's own variables. */
function columnFor(table: Table, name: string): number | undefined {
  const { names } = table;
  const named = columnsNamed(table, name);
  const spelled = range(names.length).filter((column) => identifierOf(names[column] as string) === identifierOf(name));
  const found = named.length > 0 ? named : spelled;
  if (identifierOf(name) === '') return undefined;
  if (found.length > 1) throw ambiguousName(name, found);
  return found[0];
}

/** How a mention gets its value, if what is done with it asks for more than the usual one. */
function readerFor(
  { role, decisive, choices }: Mention,
  operands: Operands,
  filtering: boolean,
): Binding['valueAt'] | undefined {
  if (role === undefined) return undefined;
  if (role === 'text') return (row) => operands.cells[row];
  if (role === 'calculated') return operands.holdsText ? undefined : (row) => operands.calculable(row);
  if (role === 'ranked' && (operands.holdsText || operands.typed.kind === 'number')) return undefined;
  const operandAt = (row: number): Operand => new Operand(operands, row, filtering && decisive === true);
  if (!choices) return operandAt;
  // A set would look the cell up by its hash.
  return (row) => choices.find((choice) => equals(operandAt(row), choice)) ?? operands.typed.values[row];
}

/** An expression over the columns of a row. */
export class Formula {
  readonly #source: string;
  readonly #flag: string;
  readonly #onNote: ((message: string) => void) | undefined;
  readonly #uses: Mention[];

  constructor(source: string, flag: string, onNote?: (message: string) => void) {
    this.#source = source;
    this.#flag = flag;
    this.#onNote = onNote;
    this.#uses = mentionsIn(
      parseExpression(codeBetween(new Source(flag, source), 0, source.length), { nesting: NESTING }),
    );
  }

  /** The names that may be columns. */
  get mentions(): string[] {
    return this.#uses.map(({ name, key }) => String(key ?? name));
  }

  filter(table: Table): Table {
    return this.#over(table, true, (valueAt) => table.where((_, index) => truthy(valueAt(index))));
  }

  addTo(table: Table, name: string): Table {
    return this.#over(table, false, (valueAt) => table.add(name, (_, index) => str(valueAt(index) ?? '')));
  }

  #bind(table: Table, filtering: boolean, operands: Map<number, Operands>): Binding[] {
    const known: Value[][] = [];
    return this.#uses.flatMap((use, place): Binding | [] => {
      // Where a column is itself named "text", `text[0]` is its first character.
      const own = typeof use.key === 'string' ? undefined : columnFor(table, use.name);
      const mention: Mention = own === undefined || use.key === undefined ? use : { name: use.name, at: use.at };
      const column = own ?? (use.key === undefined ? undefined : findColumn(table, use.key));
      if (column === undefined) return [];
      const asTyped = own === undefined && use.name === 'text';
      if (!asTyped) known[column] ??= valuesIn(table, column);
      const values = asTyped ? columnText(table, column) : (known[column] as Value[]);
      if (!operands.has(column)) operands.set(column, new Operands(table, column));
      const valueAt = asTyped ? undefined : readerFor(mention, operands.get(column) as Operands, filtering);
      if (!valueAt || !this.#source.startsWith(use.name, use.at)) {
        return { ...mention, column, values, valueAt: (row) => values[row] };
      }
      const alias = String.fromCharCode(ALIAS_LETTERS + place).padEnd(use.name.length, '_');
      return { ...mention, column, values, valueAt, alias };
    });
  }

  #over(table: Table, filtering: boolean, run: (valueAt: (index: number) => unknown) => Table): Table {
    const operands = new Map<number, Operands>();
    const result = run(this.#evaluator(table, this.#bind(table, filtering, operands)));
    for (const { notes } of operands.values()) for (const note of notes) this.#onNote?.(`${this.#flag}: ${note}`);
    return result;
  }

  #evaluator(table: Table, bindings: readonly Binding[]): (index: number) => unknown {
    const source = bindings.reduce(
      (text, { alias, at }) => (alias ? text.slice(0, at) + alias + text.slice(at + alias.length) : text),
      this.#source,
    );
    const evaluate = compileExpression(source, { filename: this.#flag });
    const wanted = MODULES.filter((module) => this.#uses.some(({ name }) => name === module));
    const modules = Object.fromEntries(wanted.map((module) => [module, importModule(module)]));
    return (index) => {
      const names: Record<string, unknown> = { ...modules };
      let blank = false;
      for (const { name, alias = name, key, column, valueAt, values, multiplied } of bindings) {
        const value = valueAt(index);
        blank ||= value === null || values[index] === null;
        // Python would repeat the text, and "12 kg12 kg" is never what was meant.
        if (multiplied && typeof value === 'string' && value !== '') {
          const place = `${this.#flag}: ${describeRow(table, index)}, ${describeColumn(table, column)}`;
          throw new AlbatrossError('bad-data', `${place}: ${quoted(value)} is not a number, so cannot be multiplied`);
        }
        if (key === undefined) names[alias] = value;
        else names[alias] = (names[alias] instanceof Map ? names[alias] : new Map()).set(key, value);
      }
      try {
        return evaluate(names);
      } catch (error) {
        if (!(error instanceof TemplateError)) throw error;
        // Arithmetic on a blank cell gives a blank.
        if (error.cause instanceof Unordered || (error.cause instanceof PyTypeError && blank)) return null;
        if (error.cause instanceof AlbatrossError && error.cause.code === 'bad-data') {
          throw new AlbatrossError('bad-data', `${this.#flag}: ${error.cause.message}`);
        }
        throw this.#explain(error, table, bindings, index);
      }
    };
  }

  #explain(error: TemplateError, table: Table, bindings: readonly Binding[], index: number): AlbatrossError {
    const missing = this.#uses.find(({ name }) => new RegExp(`["']${name}["']`).test(error.reason));
    if (error.code === 'undefined-name' && missing) {
      const advice = "Write a space in a name as _, or the whole name as row['Unit price'].";
      return new AlbatrossError(error.code, `${this.#flag}: ${unknownName(table, missing.name).message}\n${advice}`);
    }
    const cells = bindings.map(({ column, values }) => {
      const kind = typeof values[index] === 'string' ? 'the text ' : '';
      return `${describeColumn(table, column)} is ${kind}${quoted(table.rows[index]?.[column] ?? '')}`;
    });
    const advice =
      index === 0 && bindings.some(({ values }) => typeof values[0] === 'string' && typeof values[1] === 'number')
        ? '; if that row is part of the header, use --header-rows'
        : '';
    const where = `in ${describeRow(table, index)}${cells.length > 0 ? `, where ${[...new Set(cells)].join(' and ')}` : ''}`;
    const message = bindings.reduce((text, { name, alias = name }) => text.replaceAll(alias, name), error.message);
    return new AlbatrossError(error.code, `${message}\n  ${where}${advice}`, { cause: error });
  }
}
