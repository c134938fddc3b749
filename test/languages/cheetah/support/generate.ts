// Seeded generators of templates, for comparing with real Cheetah.

export const DATA = {
  s: 'a b,C',
  e: '',
  n: 3,
  z: 0,
  x: 2.5,
  none: null,
  tag: '<b class="c">&</b>',
  l: [3, 1, 2],
  words: ['é', 'one', "it's", '😀'],
  d: { k: 'v', inner: { deep: [1, 2] }, num: 7 },
  rows: [
    { id: 1, name: 'kea' },
    { id: 2, name: 'tui' },
  ],
};

/** With `exact`, templates also do the things in which only that option follows Cheetah. */
export function generators(seed, exact = false) {
  let state = seed >>> 0;
  const random = () => {
    state = (state + 0x6d2b79f5) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const one = (...choices) => {
    const choice = choices[Math.floor(random() * choices.length)];
    return typeof choice === 'function' ? choice() : choice;
  };
  const some = (most, make) => Array.from({ length: Math.floor(random() * (most + 1)) }, make).join('');

  /** Each `<kind>` in a form stands for an expression of that kind. The first list of a kind holds no others. */
  const forms = {
    int: [
      '$n|$z|$d.num|$l[0]|0|1|2|-7|10|255|True|9007199254740993',
      '(<int> + <int>)|(<int> - <int>)|(<int> * <int>)|(<int> // <int>)|(<int> % <int>)|(<int> ** 2)|(-<int>)|(~<int>)|(<int> << 3)|(<int> >> 1)|(<int> & <int>)|(<int> ^ <int>)|len(<str>)|len(<list>)|int(<float>)|round(<float>)|abs(<int>)|sum(<list>)|max(<list>)|min(<int>, <int>)|<str>.find(<str>)|<str>.count(<str>)|<list>[<int>]|<list>.index(<int>)|int(<str>)|ord(<str>[0])|divmod(<int>, <int>)[1]|(<int> if <bool> else <int>)|(lambda a, b=2: a * b)(<int>)',
    ],
    float: [
      '$x|0.1|1.0|-2.5|1e16|1e-5|0.0|123456.789',
      '(<int> / <int>)|(<float> + <int>)|(<float> * <float>)|(<float> // <int>)|(<float> % <float>)|float(<int>)|round(<float>, 2)|abs(<float>)|(<float> - <float>)|(<float> / <float>)',
    ],
    str: [
      `$s|$e|$tag|$d.k|$words[0]|$words[3]|$rows[1].name|$s.upper|'a'|"it's"|' x\\ty\\n'|'12'|'#$n'|r'\\d'|'ßΣ'`,
      `(<str> + <str>)|(<str> * 2)|<str>.upper()|<str>.title()|<str>.strip()|<str>.capitalize()|<str>.swapcase()|<str>.replace(<str>, <str>)|<str>[<int>:]|<str>[::-1]|<str>[1:<int>]|<str>.center(9, '*')|<str>.zfill(6)|<str>.join(<strs>)|str(<any>)|repr(<any>)|('%s/%r' % (<any>, <any>))|('%05d %x' % (<int>, <int>))|('%8.2f %g %e' % (<float>, <float>, <float>))|'{} {:>8}'.format(<any>, <str>)|'{0:,} {1:.3f} {0:+}'.format(<int>, <float>)|format(<float>, '10.4')|hex(<int>)|<str>.lstrip(<str>)|(<str> or <str>)|<str>.partition(<str>)[2]|c'$n-\${s.lower}'|re.sub(r'\\W', '_', <str>)|json.dumps(<any>)|os.path.basename(<str>)|<str>.expandtabs(4)`,
    ],
    bool: [
      'True|False|$varExists("d.k")|$varExists("d.q")',
      '(<int> < <int> <= <int>)|(<any> == <any>)|(<str> in <str>)|(<int> not in <list>)|(not <any>)|(<str> >= <str>)|(<list> < <list>)|<str>.startswith(<str>)|<str>.isdigit()|<str>.islower()|(<bool> and <bool>)|bool(<any>)|any(<list>)|isinstance(<any>, (int, str))|(<float> > <int>)|(<str> in <dict>)',
    ],
    list: [
      '$l|[]|$d.inner.deep|[5, 0, -1]|list(range(4))',
      '(<list> + <list>)|sorted(<list>, reverse=True)|<list>[1:]|<list>[::2]|[i * 2 for i in <list> if i]|[$j + 1 for $j in <list>]|list(reversed(<list>))|[<int>, *<list>]|list(map(len, <strs>))|sorted(set(<list>))|list(filter(None, <list>))',
    ],
    strs: [
      '$words|$s.split()|["b", "A"]',
      '<str>.split(<str>)|<str>.rsplit(None, 1)|sorted(<strs>, key=len)|list(<str>)|<str>.splitlines()|list(<dict>)|re.findall(r"\\w+", <str>)',
    ],
    dict: [
      '$d.inner|{}|$rows[0]',
      '{<str>: <any>, "b": <int>}|dict(a=<any>)|{k: len(k) for k in <strs>}|{**<dict>, "k": 1}|dict(zip(<strs>, <list>))',
    ],
    any: [
      'None|$none|()',
      '<int>|<float>|<str>|<bool>|<list>|<strs>|<dict>|(<int>, <str>)|(<any>,)|<dict>.get(<str>)|list(enumerate(<strs>))|list(<dict>.items())|(<any> or <any>)|$getVar("q", <any>)|<str>.encode()',
    ],
  };
  const value = (kind, depth) => {
    const form = one(...forms[kind][depth > 0 && (kind === 'any' || random() < 0.75) ? 1 : 0].split('|'));
    return form.replace(/<([a-z]+)>/g, (_, inner) => value(inner, depth - 1));
  };
  const expression = () => `#import re, json\n#echo ${value('any', 4)}`;

  const text = () =>
    one(
      ...[
        'word',
        ' ',
        '  ',
        '\t',
        'é',
        ': ',
        '.',
        ',',
        "'",
        '"',
        "'''",
        '(',
        ')',
        '[0]',
        '{',
        '}',
        '%',
        '*',
        '\\',
        '\\\\',
        '\\n',
      ],
      ...[
        '\\$',
        '\\#',
        '\\$s',
        '$ ',
        '$1',
        '$$ ',
        '$?',
        '$@',
        '# ',
        '#!',
        '#x ',
        '#endif',
        '\\${HOME}',
        '-',
        '<',
        '>',
        '&&',
      ],
    );
  const placeholder = () =>
    one(
      ...[
        '$s',
        '$n',
        '$none',
        '$tag',
        '$l',
        '$d.k',
        '$d.inner.deep[1]',
        '$s.upper',
        '$s.upper()',
        '$s.split(",")',
        '$words[1].title',
      ],
      ...[
        '${s}',
        '$(n)',
        '$[x]',
        '${ n + 1 }',
        '${d["k"]}',
        '$!absent ',
        '$!{d.q}',
        '$*n ',
        '$*5m*{s}',
        '$rows[0].name ',
        '$v ',
        '$g ',
      ],
      ...[
        '$f ',
        '$f(1)',
        '$f(a=$n)',
        '$getVar("v", "-")',
        '$len($l)',
        "${tag, also='\"'}",
        '${s, maxlen=2}',
        '<%= 1 + 1 %>',
      ],
      () => `\${str(${value('str', 1)})}`,
      ...(exact ? ['$!s.length ', '$!true ', '$d.keys() ', '$request ', '$f(trans=$trans)'] : []),
    );
  const words = () => some(3, () => one(text, text, placeholder));
  const condition = () =>
    one('$n', '$z', '$e', 'not $z', '$s == "a#b"', '$n > 2 and \\\n  $l', '($z or\n $n)', '"k" in $d', '$l[1:]');
  const loop = () => one('$i in $l', 'i in range(2)', '$k, $v in $d.inner.items()', 'v in []', '$v in $s.split(",")');
  const statement = () =>
    one(
      ...[
        'set $v = $n',
        'set v = [1,\n  2]',
        'set global $g = "G"',
        'set $v, w = 1, 2',
        'silent $words.append("w")',
        'echo $s',
        'pass',
      ],
      ...[
        'import re',
        'from os import path',
        'attr at = 1',
        'include source=$s',
        'include raw source="$n"',
        'assert $n',
      ],
      ...(exact ? ['echo [$v for i in $l]'] : []),
      ...['if $z then "y" else $n', 'include source="#set global g = 5\\n $n"', 'encoding utf-8'],
    );

  function template() {
    const newline = one('\n', '\n', '\n', '\r\n', '\r');
    const indent = () => one('', '', '', '  ', '\t', 'x ', '$n ');
    const ending = () => one('\n', '\n', '\n', '\n', '  \n', '#', '#\n', ' # ', ' ## note\n', '##\n', ' ###\n');
    const tag = (code) => `${indent()}#${code}${ending()}`;
    const opener = (code) =>
      tag(
        code +
          one('', '', '', ':', ' :')
            .replace(/.+/, (colon) => `${colon}\n`)
            .replace(/\n$/, '\0'),
      )
        .replace(/\0(?:#| # )\n?/, '\n')
        .replace('\0', '');
    const line = () =>
      `${one('', ' ', '    ')}${words()}${one('\n', '\n', '\n', '', ' \n', '#slurp\n', ' #\n', ' ## c\n', ' \\\n')}`;
    const body = (depth) =>
      `${some(2, () => piece(depth - 1))}${one('.', '.\n', ' . \n', '$n\n')}${some(1, () => piece(depth - 1))}`;
    const block = (name, head, depth, branches = '') =>
      `${opener(`${name} ${head}`)}${body(depth)}${branches}${tag(`end ${name}`)}`;
    let blocks = 0;
    const failing = () =>
      `\n${one('', '#include source="i$absent"\n', () => `#block b${blocks++}\n${line()}.$absent\n#end block\n`)}`;
    const piece = (depth) =>
      depth === 0 || random() < 0.45
        ? one(
            line,
            line,
            () => tag(statement()),
            () => `${indent()}##${one('', ' c', '#', 'doc: d', ' $q #if')}\n`,
            () => `${indent()}#*${one(' c ', '\n c\n', '', ' #* *# ')}*#${one('\n', ' \n', '', ' t')}`,
            () =>
              `${indent()}#${one(`if ${condition()}`, `for ${loop()}`, 'unless $z', 'repeat 2', 'raw', 'filter MaxLen', 'call str', 'cache', 'i18n')}:${one(' ', '', '  ')}t${words()}\n`,
          )
        : one(
            () => block('if', condition(), depth),
            () =>
              block(
                'if',
                condition(),
                depth,
                some(1, () => opener(`${one('elif', 'else if')} ${condition()}`) + body(depth)) +
                  opener('else') +
                  body(depth),
              ),
            () =>
              block(
                'for',
                loop(),
                depth,
                some(1, () => `#if $n\n${tag(one('break', 'continue'))}#end if\n`),
              ),
            () =>
              block(
                ...one(
                  ['unless', '$z'],
                  ['repeat', '2'],
                  ['cache', ''],
                  ['filter', 'MaxLen'],
                  ['filter', 'Strip'],
                  ['filter', 'None'],
                ),
                depth,
              ),
            () => block(...one(['capture', 'v'], ['call', '$str'], ['raw', '']), depth),
            // In Cheetah, a directive at the very start of a message drops the text before the #i18n.
            () => `${opener('i18n ')}${exact ? '' : 'm'}${body(depth)}${tag('end i18n')}`,
            // A #block or #call that fails leaves other text behind in Cheetah, so by default a #try holds only lines.
            () =>
              `${opener('try')}${line()}${exact ? failing() : ''}$absent\n${opener('except NotFound')}${body(depth)}${tag('end try')}`,
            () => block('block', `b${blocks++}`, depth),
            () => `${indent()}#${one('def', 'block')} b${blocks++}: t${words()}\n`,
            () => `#if $z: a\n#elif ${condition()}: b\n#else: c${words()}\n`,
            () => `<% for v in range(2): %>${line()}.<% end %>`,
          );
    const start = `#set global v = 'V'\n#set global g = 0\n#def f(a=0)\n${one('[$a]', '  $a\n')}${tag('end def')}`;
    return (
      start +
      one('', '', '', () => tag('errorCatcher Echo')) +
      some(4, () => piece(3)) +
      one('', () => tag('stop'), '  #pass', '  ##', ' #')
    ).replaceAll('\n', newline);
  }

  /** Tokens in any order, most of which make no valid template. */
  const soup = () =>
    some(9, () =>
      one(
        ...[
          text,
          text,
          placeholder,
          '\n',
          '\n',
          '\r\n',
          ' ',
          '  ',
          '#',
          '#',
          '##',
          '$',
          '\\',
          '#*',
          '*#',
          's',
          'n',
          '!',
          '${',
          '$(',
        ],
        ...[
          '#if $n',
          '#end if',
          '#else',
          '#slurp',
          '#raw',
          '#end raw',
          '#set v=1',
          '#echo 1',
          '#pass',
          '#def m',
          '#end def',
          ':',
          '<%',
          '%>',
        ],
      ),
    );

  return { expression, template, soup };
}
