// Latin letters that pdflatex's standard fonts lack, built from the parts that they have.

const ABOVE: Readonly<Record<string, string>> = {
  '\u0300': '\\`',
  '\u0301': "\\'",
  '\u0302': '\\^',
  '\u0303': '\\~',
  '\u0304': '\\=',
  '\u0306': '\\u',
  '\u0307': '\\.',
  '\u0308': '\\"',
  '\u030a': '\\r',
  '\u030b': '\\H',
  '\u030c': '\\v',
};
const BELOW: Readonly<Record<string, string>> = { '\u0323': '\\d', '\u0327': '\\c', '\u0331': '\\b' };
const [HOOK, HORN] = ['\u0309', '\u031b'];

const barred = (letter: string, height: string): string => `\\rlap{\\rule[${height}]{.35em}{.04em}}${letter}`;
const turned = (letter: string): string => `\\rotatebox[origin=c]{180}{${letter}}`;
const WHOLE: Readonly<Record<string, string>> = {
  ħ: barred('h', '.55em'),
  Ħ: '\\rlap{\\rule[.5em]{.75em}{.04em}}H',
  ŧ: barred('t', '.22em'),
  Ŧ: `\\rlap{\\kern.18em${barred('', '.33em')}}T`,
  ŀ: 'l\\textperiodcentered',
  Ŀ: 'L\\llap{\\textperiodcentered\\kern.1em}',
  ŉ: "'n",
  ĸ: '\\textsc{k}',
  ə: turned('e'),
  Ə: `\\scalebox{1.5}{${turned('e')}}`,
  ẞ: 'SS',
  ʻ: '`',
  ʼ: "'",
};

function composed(letter: string): string | undefined {
  // Yoruba has accents that Unicode keeps apart from their letters.
  if (letter in ABOVE) return `\\llap{${ABOVE[letter]}{}}`;
  const [base = '', ...marks] = letter.normalize('NFD');
  const known = (mark: string): boolean => mark in ABOVE || mark in BELOW || mark === HOOK || mark === HORN;
  if (!/[a-z]/i.test(base) || marks.length === 0 || !marks.every(known)) return undefined;
  const capital = base < 'a';
  const high = marks.filter((mark) => mark in ABOVE || mark === HOOK);
  let body = high.length > 0 && /[ij]/.test(base) ? `\\${base}` : base;
  let overlays = '';
  // TeX sets one accent over a letter. A second one, and the hook, are laid over it by hand.
  for (const [level, mark] of high.entries()) {
    const shift = capital ? (base === 'I' ? 0.18 : 0.37) : base === 'i' ? 0.14 : 0.25;
    const rise = (capital ? 0.25 : 0) + level * 0.2;
    const sign = mark === HOOK ? "\\raisebox{.06em}{'}" : `${ABOVE[mark]}{}`;
    if (level === 0 && mark !== HOOK) body = `${ABOVE[mark]}{${body}}`;
    else overlays += `\\rlap{\\kern${shift}em\\raisebox{${rise.toFixed(2)}em}{\\makebox[0pt]{${sign}}}}`;
  }
  for (const mark of marks) if (mark in BELOW) body = `${BELOW[mark]}{${body}}`;
  const horn = marks.includes(HORN) ? `\\kern-.17em\\raisebox{${capital ? '.1' : '-.12'}em}{'}\\kern-.06em` : '';
  return overlays + body + horn;
}

export const canBuild = (letter: string): boolean => letter in WHOLE || composed(letter) !== undefined;

/** Lines for a preamble. Only pdflatex reads them: the other engines have the letters in their fonts. */
export function declareLetters(letters: readonly string[]): string[] {
  if (letters.length === 0) return [];
  const declarations = letters.map((letter) => {
    const code = letter.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    return `\\DeclareUnicodeCharacter{${code}}{\\builtletter{${code}}{${WHOLE[letter] ?? composed(letter)}}}`;
  });
  return [
    '\\ifdefined\\DeclareUnicodeCharacter',
    '\\usepackage{graphicx}',
    // The PDF names the letter between two unseen stops, so that searching and copying find it rather than its parts.
    '\\newcommand{\\unseen}{\\pdfliteral direct{3 Tr}.\\pdfliteral direct{0 Tr}}',
    '\\DeclareRobustCommand{\\builtletter}[2]{\\mbox{\\pdfliteral page{/Span<</ActualText<FEFF#1>>>BDC}\\rlap{\\unseen}#2\\llap{\\unseen}\\pdfliteral page{EMC}}}',
    ...declarations,
    '\\fi',
  ];
}
