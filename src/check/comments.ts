// The comments that speak to the checker: `@data` and `@ignore`.

export interface DataComment {
  /** A TypeScript type. It is as long as it is in the template, so that places in the two agree. */
  readonly type: string;
  readonly at: number;
}

const ALBATROSS = '<al-comment>\\s*WORD\\b([\\s\\S]*?)</al-comment>';
const CHEETAH_BLOCK = '#\\*\\s*WORD\\b([\\s\\S]*?)\\*#';
/** A type goes on over the comment lines that follow, as long as they are indented or close a bracket. */
const CHEETAH_LINES = '##[ \\t]*WORD\\b(.*(?:\\r?\\n[ \\t]*##(?: {2,}|\\t| ?[}\\])|&]).*)*)';

const patternOf = (word: string, isCheetah: boolean): RegExp =>
  new RegExp((isCheetah ? `${CHEETAH_LINES}|${CHEETAH_BLOCK}` : ALBATROSS).replaceAll('WORD', word), 'dgi');

export function dataComment(text: string, isCheetah: boolean): DataComment | undefined {
  const match = text.includes('@data') ? patternOf('@data', isCheetah).exec(text) : null;
  const group = match?.[1] === undefined ? 2 : 1;
  const type = match?.[group]?.replace(/^([ \t]*)##/gm, '$1  ');
  return type === undefined ? undefined : { type, at: match?.indices?.[group]?.[0] ?? 0 };
}

/** The stretches in which nothing is reported: each comment's own line, or the next if it has one to itself. */
export function ignoredRanges(text: string, isCheetah: boolean): [start: number, end: number][] {
  const endOfLine = (from: number): number => (text.indexOf('\n', from) + 1 || text.length + 1) - 1;
  return Array.from(text.matchAll(patternOf('@ignore', isCheetah)), ({ 0: comment, index }) => {
    const start = text.lastIndexOf('\n', index) + 1;
    const end = endOfLine(index + comment.length);
    const isAlone = text.slice(start, end).trim() === comment.trim();
    return [start, isAlone ? endOfLine(end + 1) : end];
  });
}
