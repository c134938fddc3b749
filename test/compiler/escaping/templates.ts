import { compile } from 'albatross-ts';

export const SYNTAXES = ['albatross', 'cheetah'];

const SPELLINGS = {
  albatross: {
    value: (expression) => `<al-value expr="${expression}" whitespace>`,
    if: (test) => `<al-if expr="${test}" whitespace>`,
    else: () => '<al-else whitespace>',
    endif: () => '</al-if whitespace>',
    for: (items) => `<al-for vars="item" expr="${items}" whitespace>`,
    endfor: () => '</al-for whitespace>',
    text: (text) => text,
  },
  cheetah: {
    value: (expression) => `\${${expression}}`,
    if: (test) => `#if $${test}#`,
    else: () => '#else#',
    endif: () => '#end if#',
    for: (items) => `#for item in $${items}#`,
    endfor: () => '#end for#',
    text: (text) => text.replace(/[$#]/g, '\\$&'),
  },
};

/** Spells a template for either syntax. It has `«x»`, `«if x»`, `«else»`, `«endif»`, `«for xs»` (over `item`) and `«endfor»`. */
export function spell(template, syntax) {
  const spelling = SPELLINGS[syntax];
  return template
    .split(/«(.*?)»/)
    .map((piece, index) => {
      if (index % 2 === 0) return spelling.text(piece);
      const [, keyword = 'value', rest] = /^(?:(if|else|endif|for|endfor)\b ?)?(.*)$/.exec(piece);
      return spelling[keyword](rest);
    })
    .join('');
}

export const build = (template, syntax, options = {}) =>
  compile(spell(template, syntax), { syntax, escape: 'context', ...options });

/** Values that end, or run in, one place or another. Those that run call `ran()`. */
export const AWKWARD = [
  '',
  'plain',
  `"double" 'single' \`back\` \\ \\" \\`,
  '<b>&amp; &lt; &#39; &quot</b>',
  '</script><script>ran()</script>',
  '<!--<script>',
  '--><img src=x onerror=ran()>',
  '</title></textarea></style><svg onload=ran()>',
  '" onfocus="ran()" autofocus x="',
  "' onfocus='ran()' autofocus x='",
  'x onfocus=ran() autofocus',
  "');ran();('",
  '");ran();("',
  '%27);ran();(%27',
  '${ran()}',
  '*/ran()/*',
  'a\nran()//\u2028ran()',
  'quot;);ran();//',
  'javascript:ran()',
  'a+b c&d=e?f#g/h%41 100%',
  'Zoë 東京 😀',
  '-1 --',
];
