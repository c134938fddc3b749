// Templates on which the defaults differ from Cheetah, or once did, by the rule that each shows.
export const DATA = { s: 'a<b', n: 3, l: [1, 2], d: { k: 'v', size: 2 }, bootMode: 'uefi', row: { firstName: 'Ida' } };

const TOKENS = { directiveStartToken: '<!--#', directiveEndToken: '#-->' };
const ECHO = '#errorCatcher Echo\n';
const tried = (body) => `0\n#try\na\n${body}\n#except NotFound\nE\n#end try\nz`;
const PARENTS = {
  'A.tmpl': '#def a: Aa\n#def both: A\nmain $a $both $b',
  'B.tmpl': '#attr x = 1\n#def b: Bb\n#def both: B\nother',
  'Base.tmpl': '#def who: base\n<$who>',
  'Left.tmpl': '#extends Base\n',
  'Right.tmpl': '#extends Base\n#def who: right',
};

/** These agree with Cheetah whether or not `exact` is on. */
export const ALWAYS = [
  "#cache ID='menu', foo=$absent\n$n\n#end cache\n",
  "#for i in range(2)\n#cache ID='a', TEST=True\n$i\n#end cache\n#cache ID='a'\nb$i\n#end cache\n#end for",
  '#for i in range(2)\n#cache interval=30\n$i\n#end cache\n#end for',
  '#def row\nR\n#end def\n#set x = $row(trans=$trans)\n[$x] [$row(trans=$trans)]',
  "#def f\nA#silent $trans.response().write('b')#C\n#end def\n[$f]",
  '#block r\nR\n#end block\na#silent self.r(trans=trans)#b',
  '#def r\nt#return 3\n#end def\n$r(trans=$trans)',
  "a#silent trans.response().writeln('b')#c$trans.response().getvalue()",
  "#from Cheetah.Template import Template\n$Template('a $b', searchList=[{'b': 2.0}])",
  "$Template(source='$b', namespaces={'b': 1}).respond() $Template('$s', searchList=$searchList, filter='WebSafe')",
  "$Template('@s $s', searchList=$searchList(), compilerSettings={'cheetahVarStartToken': '@'})",
  "#set C = $Template.compile('$b')\n$C(searchList=[{'b': 2}]) $isinstance($self, $Template)",
  '#from Cheetah.Template import Template\n#extends Template\n#implements respond\n$n',
  '#extends Cheetah.Template\n#implements respond\n$n',
  { source: "$Template(file='t.txt', searchList=[{'b': 1}])", files: { 't.txt': '[$b]' } },
  "#from Cheetah.Utils.Misc import *\n#set m = [1, 2, 1]\n$removeFromList(m, 1, 5)$m $useOrRaise(3) $checkKeywords({'a': 1}, 'ab')",
  "#from Cheetah.Utils.Misc import *\n#try\n$useOrRaise(ValueError, 'm')\n#except ValueError as e\n$e\n#end try",
  "#from Cheetah.Utils.Misc import *\n#try\n$checkKeywords({'a': 1}, [], 'key')\n#except TypeError as e\n$e\n#end try",
  "#from Cheetah.SettingsManager import SettingsManager\n#set m = SettingsManager()\n#silent m.updateSettings({'a': {'x': 1}})\n#silent m.updateSettings({'a': {'y': 2}})\n#silent m.updateSettingsFromConfigStr('[Globals]\\nAb=1')\n$m.settings() $m.setting('q', 0) $m.hasSetting('a')",
  '#silent $self.shutdown()\n#silent $shutdown()\nok',
  `${ECHO}$setting $settings $name $stream`,
  { source: '#extends A, B\n#implements respond\n$a $b $both $x', files: PARENTS },
  { source: '#extends A, B', files: PARENTS },
  { source: '#extends Left, Right', files: PARENTS },
];

/** These agree only under `exact`. */
export const EXACTLY = [
  { source: '<!--#include "t.txt"#-->body', files: { 't.txt': '#if $n\nwide\n#end if\n' }, settings: TOKENS },
  { source: '<!--#include source="#echo 1"#-->', settings: TOKENS },
  {
    source: '#include "t.txt"',
    files: { 't.txt': '#include "u.txt"', 'u.txt': '$n @n' },
    settings: { cheetahVarStartToken: '@' },
  },
  "$hasattr($d, 'k') $getattr($d, 'k', 0) $hasattr($d, 'keys') $hasattr($s, 'length') $hasattr($row, 'first_name')",
  `${ECHO}$s.length $s.trim $l.length $l.join $n.toFixed $n.real $d.size $d.length $s.upper $s.split('<').length`,
  "$getVar('l.length', 'no') $getVar('boot_mode', 'bios') $varExists('row.first_name') $varExists('s.trim')",
  `${ECHO}$boot_mode $row.first_name $true $false $null $!true`,
  '#try\n#echo str($s).length\n#except AttributeError\nno\n#end try',
  '#try\n#echo true\n#except NameError\nno\n#end try',
  "#try\n#raise ValueError('m')\n#except ValueError as e\n$hasattr($e, 'message') $e.args\n#end try",
  '#filter WebSafe\n#def f\n$s<\n#end def\n$f\n#end filter',
  "#filter WebSafe\n${s, also='l'} ${s, also='&'} ${s, also='a;'}\n#end filter",
  {
    source: '[$request|$session|$application|$transaction|$update|$errorCatcher]',
    data: { request: 1, session: 1, application: 1, transaction: 1, update: 1, errorCatcher: 1 },
  },
  "#set x = 1\n$get('x') $get('n', 'no') $varExists('items') $hasVar('session') $len($SL)",
  '#set n = 5\n${[$n for i in $l]} ${[$n + n for i in $l]} ${[i for i in range($n)]} ${(lambda: $n)()}',
  '#set n = 5\n${[[$n for j in [1]] for n in [7]]} ${[([n for j in [1]], $n) for i in [7]]}',
  tried('#block b\nb$absent\n#end block'),
  tried("#include source='b$absent'"),
  tried('#block b\nb\n#include source="c$absent"\n#end block'),
  tried('#def f\nf$absent\n#end def\n#block b\nb$f\n#end block'),
  tried('#call str\nb$absent\n#end call'),
  tried('#capture v\nb\n#cache\nc$absent\n#end cache\n#end capture'),
  `#def f\n${tried('#capture v\nb$absent\n#end capture')}\n#end def\nx$f|`,
  'a\nx #i18n: #set v = 1\nz',
  `${ECHO}$str('a\\\\tb') $str(r'a\\tb') $str(r'\\d') $str('\\\\\\\\')`,
  "#echo c'a\\tb\\\\c$n'",
  '  a\n  b #indent x\r\n c\r\n',
  "$d.keys() $d.values() $d.items ${d.keys() == ['k', 'size']} ${d.keys() == {'size', 'k'}} $type($d.keys()) $sorted($d.keys() & {'k'})",
  '#errorCatcher ListErrors\n$absent\n#set e = $self.errorCatcher().listErrors()[0]\n$e.lineCol $e.exc_val $e.rawCode',
];

export const asCase = (given) => ({ data: DATA, ...(typeof given === 'string' ? { source: given } : given) });
