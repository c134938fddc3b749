// Advice for authors who write JavaScript's operators in Python code.
const PYTHON_FORMS: readonly (readonly [written: string, python: string])[] = [
  ['===', '=='],
  ['!==', '!='],
  ['&&', 'and'],
  ['||', 'or'],
  ['??', 'a if a is not None else b'],
  ['?.', 'a and a.b'],
  ['=>', 'lambda x: y'],
  ['?', 'a if test else b'],
];

/** What to add to the reason for a syntax error at `index`, or `''`. */
export function habitAt(text: string, index: number): string {
  const covers = (written: string): boolean =>
    text.slice(Math.max(index - written.length + 1, 0), index + written.length).includes(written);
  const [written, python] = PYTHON_FORMS.find(([each]) => covers(each)) ?? [];
  if (written) return `; for "${written}" Python writes "${python}"`;
  return text[index] === '!' && text[index + 1] !== '=' ? '; for "!" Python writes "not"' : '';
}
