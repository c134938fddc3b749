import { getRow, getRows } from './database.ts';

export const searchCostCentres = (text: string, limit: number): [code: number, text: string][] =>
  getRows<{ code: number; name: string }>(
    `SELECT * FROM costCentres WHERE instr(lower(code || ' ' || name), lower(?)) ORDER BY code LIMIT ?`,
    text,
    limit,
  ).map(({ code, name }) => [code, `${code} ${name}`]);

export const costCentreName = (code: number | null): string | undefined =>
  getRow<{ text: string }>(`SELECT code || ' ' || name AS text FROM costCentres WHERE code = ?`, code)?.text;
