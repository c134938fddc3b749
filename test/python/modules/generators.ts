// Arbitrary Python expressions that call the modules.
import * as fc from 'fast-check';

const pick = (...choices) => fc.constantFrom(...choices);
const words = (list) => pick(...list.split(' '));
const int = (min, max) => fc.integer({ min, max });
const bool = pick('True', 'False');
const joined = (piece, maxLength, separator = '') =>
  fc.array(piece, { maxLength, size: 'max' }).map((pieces) => pieces.join(separator));
const quoted = (text) => text.map((value) => JSON.stringify(value));
const textOf = (pieces, maxLength = 8) => quoted(joined(pick(...pieces), maxLength));
const listOf = (item, maxLength = 5) => joined(item, maxLength, ', ').map((items) => `[${items}]`);

/** A template literal whose holes are arbitraries. */
const code = (literals, ...holes) => fc.tuple(...holes).map((values) => String.raw({ raw: literals }, ...values));

const { pattern } = fc.letrec((tie) => ({
  leaf: fc.oneof(
    words(String.raw`a a b b c A . . \w \W \d \s \S [ab] [^a] [a-c] [\W\d] [^\W\d] é 😀 \n i k`),
    words(String.raw`a b ^ $ \b \B \A \Z \1 \2`),
  ),
  group: fc.oneof(
    // Only on one character: Python 3.11.2 can loop without end on other possessive repeats.
    code`(?:${words('a . [ab]')}${words('*+ ++ ?+')})`,
    code`(${pick('', '', '', '?:', '?:', '?>', '?=', '?!', '?i:', '?-i:', '?s:', '?m:')}${tie('pattern')})`,
    code`(${pick('?<=', '?<!')}${tie('leaf')})`,
    code`(${tie('item')})?(?(1)${tie('item')}|${tie('item')})`,
  ),
  item: code`${fc.oneof({ maxDepth: 2 }, tie('leaf'), tie('group'))}${pick('', '', '', '', '', '*', '+', '?', '*?', '+?', '??', '{2}', '{,2}', '{1,2}?')}`,
  pattern: fc.array(joined(tie('item'), 3), { minLength: 1, maxLength: 2 }).map((branches) => branches.join('|')),
}));
const compiled = code`re.compile(${quoted(pattern)}, ${words('0 0 0 re.I re.M re.S re.A re.I|re.A')})`;
const subject = textOf([...'aaabbbcAB1 \néÉ😀_ıK']);
const replacement = textOf([...'ab\\\\\\012gn<>-', '\\g<0>', '\\1'], 4);

const moment = code`dt(${fc.oneof(int(1, 9999), int(1990, 2030))}, ${int(1, 12)}, ${int(1, 29)}, ${int(0, 23)}, ${int(0, 59)}, ${pick(0, 7, 59)}, ${pick(0, 0, 500, 123456)}, ${pick('None', 'None', 'timezone.utc', 'timezone(timedelta(hours=-3.5))', "timezone(timedelta(seconds=3601), 'X')")})`;
const amount = fc.oneof(
  int(-1000, 1000),
  int(-1e6, 1e6).map((value) => value / 1000),
  pick(0.5, 1.5, -2.5, 1e-7),
);
const delta = code`timedelta(${words('days hours weeks milliseconds')}=${amount}, ${words('seconds microseconds minutes')}=${amount})`;
const directive = code`%${pick('', '', '', '-', '_', '0', '^', '#', '5', '_4', '-4', '08')}${pick(...'aAbBcCdDeFgGhHIjklmMnpPrRStTuUVwWxXyY%')}`;
const parsable = pick(
  '%Y-%m-%d %H:%M:%S.%f',
  '%y%m%d',
  '%d %b %Y %I:%M %p',
  '%A %B %d',
  '%Y %j',
  '%Y %U %w',
  '%Y %W %a',
  '%G %V %u',
  '%c',
  '%x %X',
  '%H%M%z',
  '%m%d%H',
);
const stamp = fc.oneof(
  int(0, 2e9),
  code`${pick(1711846800, 1729990800, 1710054000, 1730613600)} + ${int(-7200, 7200)}`,
);

const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(words("None True 1.0 -0.0 1e22 1e-7 10**25 -5 float('nan') ()"), textOf([...'a"\\/\n\x01\x7fé😀'], 4)),
    listOf(tie('json'), 3),
    code`{${joined(code`${words('"b" "a" "é" "10" "9" 1 None 2.5')}: ${tie('json')}`, 3, ', ')}}`,
  ),
}));

const real = fc.oneof(words('0 0.0 -0.0 1 -1 2.5 -0.5 1e308 5e-324 math.inf -math.inf math.nan 10**30'), amount);
const path = textOf([...'///..ab', '..', '.x']);
const url = textOf([
  ...'///:?#;@ab.',
  'http://',
  'https:',
  '//',
  '..',
  '../',
  './',
  'Host',
  ':80',
  'x=1',
  'mailto:',
  'git://',
]);
const bytes = code`bytes(${listOf(int(0, 255), 9)})`;
const small = listOf(int(0, 3));
const counter = code`collections.Counter(${textOf([...'abc'])})`;
const prose = textOf([...'    --.\n\t', 'a', 'to', 'word', 'well-known', 'extraordinarily', 'é😀', '12'], 14);

const digits = (most) => joined(words('0 0 1 2 5 5 9 9 7'), most);
const decimal = fc.oneof(
  {
    weight: 12,
    arbitrary: code`D('${pick('', '', '-')}${digits(4)}${words('0 1 5')}.${digits(4)}${pick('', '', '', 'e3', 'e-9', 'e25', 'e-40')}')`,
  },
  code`D('${digits(32)}1')`,
  words("D(0) D('-0') D('0.00') D('0e4') D('inf') D('-inf') D('nan') D(1) D(10) D('0.25')"),
);
const rounding = code`decimal.ROUND_${words('UP DOWN CEILING FLOOR HALF_UP HALF_DOWN HALF_EVEN 05UP')}`;

const { nested } = fc.letrec((tie) => ({
  nested: fc.oneof(
    { maxDepth: 3, depthSize: 'xlarge' },
    fc.oneof(
      int(0, 99999),
      textOf(['ab', 'word', ' ', ' ', '\n', "'"], 12),
      code`b${textOf(['abc', 'x'], 12)}`,
      pick('None', '{1, 2, 3}'),
    ),
    listOf(tie('nested')),
    code`tuple(${listOf(tie('nested'), 3)})`,
    code`dict(zip(['z', 'key', 1, 'a'], ${listOf(tie('nested'), 4)}))`,
    code`collections.${words('OrderedDict deque')}(zip('ba', ${listOf(tie('nested'), 2)}))`,
  ),
}));

const purePath = code`P(${textOf(['a', 'b', '/', '/', '.', '.', '.txt'], 6)})`;

export const EXPRESSIONS = {
  'decimal arithmetic': code`${decimal} ${words('+ - * / // % < == >=')} ${fc.oneof(decimal, decimal, int(-9, 9))}`,
  'decimal rounding': fc.oneof(
    code`${decimal}.quantize(${decimal}, ${rounding})`,
    code`${decimal}.${words('normalize to_integral_value to_eng_string as_tuple adjusted __neg__ __abs__')}()`,
    code`round(${decimal}, ${int(-3, 6)})`,
  ),
  'decimal functions': fc.oneof(
    code`${decimal}.${words('sqrt ln log10 exp')}()`,
    code`${decimal} ** ${fc.oneof(int(-5, 9), words("D('0.5') D('1.25') D('2.0') 300"))}`,
  ),
  'decimal formats': code`format(${decimal}, '${pick('', '', '+', '*^12', '012', '9')}${pick('', ',')}${pick('', '.0', '.2', '.7')}${pick('', 'f', 'f', 'e', 'G', 'g', '%')}')`,
  pprint: code`pprint.pformat(${nested}, ${pick(1, 1, 4, 0)}, ${int(5, 60)}, ${pick('None', 'None', 2)}, compact=${bool})`,
  pathlib: fc.oneof(
    code`${purePath}.${words("parts name stem suffix suffixes parent with_suffix('.x') with_stem('x') match('*.txt') match('/*')")}`,
    code`${purePath} ${words('/ < == >=')} ${purePath}`,
    code`${purePath}.relative_to(${purePath})`,
  ),
  're matching': fc.oneof(
    code`[(m.regs, m.lastindex) for m in ${compiled}.finditer(${subject})]`,
    code`${compiled}.${words('findall split match search fullmatch')}(${subject})`,
    code`${compiled}.${words('findall search')}(${subject}, ${int(0, 2)}, ${int(2, 9)})`,
    code`${compiled}.subn(${replacement}, ${subject})`,
  ),
  're syntax': code`re.compile(${textOf([...'()()[]{}\\\\?*+|^-,12abxdP<>=!#: ', '(?', '(?P<n>', '(?P=n)', '(?x)', '(?i'])}).findall('ab1 -,{2}]')`,
  json: fc.oneof(
    code`json.dumps(${json}, indent=${words('None None 0 2')}, sort_keys=${bool}, ensure_ascii=${bool})`,
    code`json.loads(json.dumps(${json}))`,
    code`json.loads(${textOf([...'[]{},:"" 01-.e\\\n', '"a"', 'null', '\\u00e9', '{"a":', 'NaN'], 6)})`,
  ),
  math: fc.oneof(
    code`math.${words('floor ceil trunc fabs sqrt frexp modf ulp degrees radians isfinite')}(${real})`,
    code`'%.11g' % math.${words('exp log log2 log10 log1p sin cos atan acos asinh atanh cosh cbrt gamma lgamma erf erfc')}(${real})`,
    code`math.${words('fmod remainder copysign nextafter hypot isclose')}(${real}, ${real})`,
    code`'%.11g' % math.${words('pow atan2 log')}(${real}, ${real})`,
    code`math.${words('gcd lcm comb perm')}(${int(-3, 90)}, ${int(-3, 40)})`,
    code`math.${words('fsum prod')}(${listOf(amount, 8)})`,
    code`math.isqrt(${fc.bigInt(0n, 10n ** 40n)})`,
  ),
  datetime: fc.oneof(
    code`${moment} ${words('+ -')} ${delta}`,
    code`${moment} ${words('- < ==')} ${moment}`,
    code`${moment}.date() ${words('+ -')} ${delta}`,
    code`${moment}.${words('isoformat isocalendar timetuple utctimetuple ctime toordinal timetz tzname __str__')}()`,
    code`${delta} ${words('+ - / // % <')} ${delta}`,
    code`str(${delta} ${words('* / //')} ${amount})`,
    code`dt.fromisoformat(${moment}.isoformat(' ', '${words('auto hours minutes milliseconds')}')${pick('', ".replace(':', '')", '[:10]')})`,
  ),
  strftime: code`${moment}.strftime(${quoted(joined(fc.oneof(directive, words('%f %z %Z é %Ey %Od')), 4, '|'))})`,
  strptime: fc.oneof(
    code`(lambda f: dt.strptime(${moment}.strftime(f), f))('${parsable}')`,
    code`time.strptime(${textOf([...'0011223569 '], 6)}, '${words('%m%d %y%j %H%M%S %d%m%y %y%U%w %y%W%u %I%M')}')`,
  ),
  'local time': fc.oneof(
    code`dt.fromtimestamp(${stamp} + ${pick(0, 0.5, 0.0000005)})`,
    code`time.localtime(${stamp})[:8]`,
    code`time.mktime(time.localtime(${stamp}))`,
    code`dt.utcfromtimestamp(${stamp}).replace(fold=${int(0, 1)}).timestamp()`,
    code`dt.fromtimestamp(${stamp}, timezone.utc).astimezone().isoformat()`,
  ),
  random: code`(lambda r: [${joined(
    fc.oneof(
      words(
        'r.random() r.uniform(1,5) r.randbytes(5) r.triangular(0,9,2) r.randrange(10**30) round(r.gauss(),9) round(r.normalvariate(3,2),9) round(r.expovariate(2),9)',
      ),
      code`r.getrandbits(${int(0, 100)})`,
      code`r.randint(${int(-9, 0)}, ${int(0, 999)})`,
      code`r.randrange(${int(50, 99)}, 0, -${int(1, 9)})`,
      code`r.sample(range(${int(9, 120)}), ${int(0, 9)})`,
      pick(
        "r.choice('ab😀')",
        "r.choices('abc', k=3)",
        "r.choices('abc', [1, 5, 2], k=3)",
        "r.sample('ab', 3, counts=[2, 4])",
      ),
      code`(lambda x: r.shuffle(x) or x)(${small})`,
    ),
    4,
    ', ',
  )}])(random.Random(${fc.oneof(int(-9, 9999), fc.bigInt(0n, 10n ** 30n), amount, subject)}))`,
  'os.path': fc.oneof(
    code`os.path.${words('split splitext basename dirname normpath isabs')}(${path})`,
    code`os.path.join(${path}, ${path}, ${path})`,
    code`os.path.relpath('/' + ${path}, '/' + ${path})`,
    code`os.path.${words('commonpath commonprefix')}(${listOf(path, 3)})`,
    code`fnmatch.fnmatch(${textOf([...'ab-!]'], 3)}, ${textOf([...'ab**?[]!-', '[a-b]', '[!a]'], 5)})`,
  ),
  'urllib.parse': fc.oneof(
    code`urllib.parse.${words('urlsplit urlparse urldefrag')}(${url})`,
    code`(lambda u: [u.hostname, u.username, u.password, u.port, u.geturl()])(urllib.parse.urlparse(${url}))`,
    code`urllib.parse.urljoin(${fc.oneof(url, pick("'http://h/a/b/c?q'"))}, ${url})`,
    code`urllib.parse.${words('quote quote_plus unquote unquote_plus unquote_to_bytes parse_qs parse_qsl')}(${textOf([..."a=&+ /%~*'é😀", '%C3', '%A9', '%2f', '%F0%9F'])})`,
  ),
  shlex: fc.oneof(
    code`shlex.split(${textOf([...'ab  \'\'""\\#\n$é'], 9)}, ${bool}, ${bool})`,
    code`shlex.quote(${textOf([...'ab \'"$é=@\n'], 3)})`,
  ),
  html: code`html.${words('escape unescape unescape')}(${textOf([...'&&;<"\'#x019', '&amp', '&not', 'in', '&#', '&#x', 'D800', '128', 'FFFF', '&Eacute'], 6)})`,
  base64: fc.oneof(
    code`base64.${words('b64encode urlsafe_b64encode b32encode b32hexencode b16encode encodebytes')}(${bytes})`,
    code`base64.${words('b64decode urlsafe_b64decode b16decode')}(${textOf([...'AAQz19==+-\n'], 9)})`,
    code`base64.b32decode(base64.b32encode(${bytes})[${pick(':', ':', '1:', ':8')}])`,
    code`[binascii.hexlify(${bytes}, ':', ${int(-3, 3)}), binascii.crc32(${bytes}, ${int(0, 99)})]`,
  ),
  itertools: fc.oneof(
    code`list(itertools.${words('permutations combinations combinations_with_replacement')}(${listOf(int(0, 9), 4)}, ${int(0, 4)}))`,
    code`list(itertools.${words('product chain compress zip_longest')}(${small}, ${small}))`,
    code`list(itertools.${words('takewhile dropwhile filterfalse')}(lambda x: x < 2, ${small}))`,
    code`list(itertools.${words('accumulate pairwise')}(${small}))`,
    code`[(k, list(itertools.islice(g, ${int(0, 3)}))) for k, g in itertools.groupby(${listOf(int(0, 3), 9)}, lambda x: x // 2)]`,
    code`(lambda i: [list(itertools.islice(i, ${int(0, 4)}, ${words('None 0 3 6')}, ${int(1, 3)})), list(i)])(iter(range(8)))`,
  ),
  collections: fc.oneof(
    code`${counter} ${words('+ - | & == <= < >')} ${counter}`,
    code`(lambda d: [${joined(fc.oneof(code`d.${words('append appendleft rotate remove count index')}(${int(-2, 3)})`, words('d.pop() d.popleft() d.reverse() d[-1] d.insert(-1,7) d.extendleft([8,9])')), 5, ', ')}] + [d])(collections.deque(${small}, ${words('None None 0 3')}))`,
  ),
  textwrap: fc.oneof(
    code`textwrap.wrap(${prose}, ${int(4, 20)}, ${pick('', "subsequent_indent='  '", 'break_long_words=False', 'break_on_hyphens=False', 'drop_whitespace=False', 'replace_whitespace=False', 'max_lines=2')})`,
    code`textwrap.shorten(${prose}, ${int(4, 25)})`,
    code`[textwrap.dedent(${textOf([...'   \t\n\na'], 14)}), textwrap.indent(${prose}, '> ')]`,
  ),
};
