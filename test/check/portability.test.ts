import { expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { runCommand } from '../support/programs.js';

function check(files, ...args) {
  const { stdout, status } = runCommand('albatross', ['check', '.', '--json', ...args], {
    cwd: createTempDirectory(files),
  });
  const lines = (list) => list.map(({ filename, line, reason }) => `${filename}:${line} ${reason.replace(/;.*/, '')}`);
  const { problems, notes } = JSON.parse(stdout);
  return { status, problems: lines(problems), notes: lines(notes) };
}

const old = {
  'a.tmpl': `#import subprocess, re, xml.dom.minidom
#from os.path import join, ismount
#from pathlib import Path
#import cgi, string
#from Cheetah.Nothing import x
#set out = Path($name)
$re.Scanner $string.upper($name) $out.touch() #silent os.system('ls')
#for $k, $v in $d.iteritems
#set b = bytearray(xrange(3))
#end for
#silent $rows.sort(lambda a, b: 1)
\${'a'.decode('utf-8')} \${'a'.uper()}
`,
  'b.html': `<al-exec expr="import datetime, urllib">
<al-value expr="urllib.quote(q), d.has_key(1)">
<al-if expr="isinstance(v, (str, basestring))"><al-value expr="complex(1), datetime.datetime.nonesuch"></al-if>`,
};

test('all that stands in the way is reported in one run', () => {
  expect(check(old)).toEqual({
    status: 1,
    notes: [],
    problems: [
      'a.tmpl:1 the module "subprocess" is not available',
      'a.tmpl:1 the module "xml.dom.minidom" is not available',
      'a.tmpl:2 "os.path.ismount" is not available',
      'a.tmpl:4 the module "cgi" is Python 2',
      'a.tmpl:5 the module "Cheetah.Nothing" is not available',
      'a.tmpl:7 "re.Scanner" is not available',
      'a.tmpl:7 "string.upper" is Python 2',
      'a.tmpl:7 "touch" of pathlib.PosixPath is not available',
      'a.tmpl:7 "os.system" is not available',
      'a.tmpl:8 the method "iteritems" is Python 2',
      'a.tmpl:9 the builtin "bytearray" is not available',
      'a.tmpl:9 the builtin "xrange" is Python 2',
      'a.tmpl:11 "sort" with a cmp function is Python 2',
      'a.tmpl:12 "decode" of str is Python 2',
      'a.tmpl:12 "uper" of str is not available',
      'b.html:2 "urllib.quote" is Python 2',
      'b.html:2 the method "has_key" is Python 2',
      'b.html:3 the builtin "basestring" is Python 2',
      'b.html:3 the builtin "complex" is not available',
      'b.html:3 "datetime.datetime.nonesuch" is not available',
    ],
  });
});

test('--python2 leaves only what is missing', () => {
  expect(check(old, '--python2').problems).toEqual(check(old).problems.filter((line) => !line.endsWith('Python 2')));
});

test('data, fallbacks, templates and names of the project raise no alarm', () => {
  const files = {
    'parts/Row.tmpl': '#def cmp($a): $a',
    'locale.tmpl': '#attr town = 1',
    'page.tmpl': `#from parts.Row import Row
#from locale import locale
#from functools import reduce
#from Cheetah.Template import Template
#import os.path, datetime, collections
#import json
#set counts = collections.Counter()
$input.name $file $long $time.hour $locale.town $cmp(1) $reduce(max, [1]) $os.environ.HOME $os.path.join('a').strip
$datetime.datetime.now.year $datetime.date.today().isoformat $counts.apples $json.dumps(1) \${unicode(1)} \${[1].length}
#for $re in $rows: $re.anything
`,
    'page.html': `<al-exec expr="name = ''
try: import csv
except ImportError: pass"><al-value expr="name.first, input, buffer.size, sorted(rows, key=lambda r: r)">`,
  };
  expect(check(files)).toEqual({ status: 0, problems: [], notes: [] });
});

test('a module of the project is a note, until the configuration supplies it', () => {
  const files = {
    'a.tmpl': '#import shop.tax\n#import csv\n$csv.reader $input(1)',
    'options.mjs': "export default { modules: { 'shop.tax': {}, csv: {} }, globals: { input: String } };",
  };
  expect(check({ 'a.tmpl': '#import shop.tax' })).toEqual({
    status: 0,
    problems: [],
    notes: [`a.tmpl:1 note: the module "shop.tax" is not one of Python's`],
  });
  expect(check(files, '--config', 'options.mjs')).toEqual({ status: 0, problems: [], notes: [] });
});
