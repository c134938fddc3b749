// Reads what SQLite's pragmas omit from the text of CREATE TABLE and CREATE INDEX.
import type { Token } from './sql-text.js';
import { findClosingParenthesis, foldCase, isKeyword, isSymbol, parseChoices, tokenizeSql } from './sql-text.js';
import type { ConstraintInfo } from './types.js';

export interface CheckInfo extends ConstraintInfo {
  readonly choices: readonly string[] | undefined;
  /** Whether the condition requires valid JSON, which is how Django declares a JSON column. */
  readonly isJson: boolean;
}

/** Returns the entry of `names` that SQLite treats as equal to `name`. */
export function findName(names: readonly string[], name: string): string | undefined {
  const folded = foldCase(name);
  return names.find((candidate) => foldCase(candidate) === folded);
}

function findColumns(tokens: readonly Token[], columnNames: readonly string[]): string[] {
  const names = tokens.flatMap(({ kind, text }, index) => {
    const isName = (kind === 'word' || kind === 'identifier') && !isSymbol(tokens[index + 1], '(.');
    return (isName && findName(columnNames, text)) || [];
  });
  return [...new Set(names)];
}

export function parseChecks(createTableSql: string, columnNames: readonly string[]): CheckInfo[] {
  const tokens = tokenizeSql(createTableSql, 'sqlite');
  const checks: CheckInfo[] = [];
  // As in SQLite, a name applies up to the next comma.
  let constraintName: string | undefined;
  for (let index = tokens.findIndex((token) => isSymbol(token, '(')) + 1; index < tokens.length; index++) {
    const token = tokens[index] as Token;
    if (isSymbol(token, ',')) constraintName = undefined;
    else if (isKeyword(token, 'constraint')) constraintName = tokens[index + 1]?.text;
    else if (isSymbol(token, '(')) {
      const closeIndex = findClosingParenthesis(tokens, index);
      if (isKeyword(tokens[index - 1], 'check')) {
        const condition = tokens.slice(index + 1, closeIndex);
        const source = createTableSql.slice(token.end, tokens[closeIndex]?.start).trim();
        // SQLite unquotes the text, which leaves only the first token if that is quoted.
        const name = constraintName ?? (/^["'`[]/.test(source) ? (condition[0] as Token).text : source);
        const isJson = isKeyword(
          condition.find((part) => !isSymbol(part, '(')),
          'json_valid',
        );
        checks.push({ name, columns: findColumns(condition, columnNames), choices: parseChoices(condition), isJson });
      }
      index = closeIndex;
    }
  }
  return checks;
}

export function hasConflictClause(createTableSql: string): boolean {
  const tokens = tokenizeSql(createTableSql, 'sqlite');
  return tokens.some((token, index) => isKeyword(token, 'on') && isKeyword(tokens[index + 1], 'conflict'));
}

/** Returns the columns in the key of an index, including those in expressions. */
export function parseIndexColumns(createIndexSql: string, columnNames: readonly string[]): string[] {
  const tokens = tokenizeSql(createIndexSql, 'sqlite');
  const openIndex = tokens.findIndex((token) => isSymbol(token, '('));
  return findColumns(tokens.slice(openIndex, findClosingParenthesis(tokens, openIndex)), columnNames);
}
