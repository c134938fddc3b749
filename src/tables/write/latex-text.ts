// Text as LaTeX that prints it as typed, under pdflatex with no packages loaded.
import { printable } from '../cell-text.js';

const GREEK =
  'αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau ' +
  'υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega';
const MATHS = '≤leq ≥geq ≠neq ≈approx ≡equiv ∞infty ∑sum √surd ∂partial ∈in ∆Delta ↔leftrightarrow ⇒Rightarrow';
/** The default font encoding lacks these, so each is borrowed from T1. */
const FROM_T1 = /["«»‹›„‚ðÐþÞđĐŋŊąĄęĘįĮųŲ]/;

const script = (symbol: string, command: string): [string, string] => [
  symbol,
  `\\${command}{${symbol.normalize('NFKC').replace('−', '$-$')}}`,
];

const SYMBOLS = new Map([
  ...Array.from('&%$#_{}', (symbol): [string, string] => [symbol, `\\${symbol}`]),
  ...`${GREEK} ${MATHS}`.split(' ').map((entry): [string, string] => [entry[0] as string, `$\\${entry.slice(1)}$`]),
  ...Array.from('⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ', (symbol) => script(symbol, 'textsuperscript')),
  ...Array.from('₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎', (symbol) => script(symbol, 'textsubscript')),
  ['\\', '\\textbackslash{}'],
  ['~', '\\textasciitilde{}'],
  ['^', '\\textasciicircum{}'],
  ['<', '\\textless{}'],
  ['>', '\\textgreater{}'],
  ['|', '\\textbar{}'],
  ['`', '\\textasciigrave{}'],
  ['−', '$-$'],
  ['′', "$'$"],
  ['\u00a0', '~'],
  ['\u2009', '\\,'],
  ['\u202f', '\\,'],
  ['\u200b', ''],
]);
/** A word in Greek is language, not mathematics, and is matched whole so as to be left alone. */
const CANDIDATE = /[\u0386-\u03ce]{3,}|([-',])(?=\1)|[&%$#_{}\\~^<>|`"]|[^\n -~]/g;

export function escapeLatex(text: string): string {
  return printable(text)
    .normalize('NFC')
    .replace(CANDIDATE, (found, ligature?: string) => {
      if (ligature) return `${found}{}`;
      if (FROM_T1.test(found)) return `{\\fontencoding{T1}\\selectfont ${found}}`;
      return SYMBOLS.get(found) ?? found;
    });
}

/** The characters of escaped text that pdflatex has no letter for. */
export function beyondPdflatex(latex: string): string[] {
  return [...new Set(latex.match(/[^\n -~\u00a0-\u017e\u0218-\u021b–—‘’‚“”„†‡•…‰‹›€₩₫₦₱№℃™←↑→↓]|[ĦħĸĿŀŉŦŧ]/gu))];
}
