import { spawnSync } from 'node:child_process';

export const IMPORTS = `import __builtin__, base64, binascii, cgi, collections, cStringIO, datetime, hashlib, itertools, json, \
math, md5, sha, operator, os, re, sets, string, StringIO, sys, types, urllib, urllib2, urlparse`;

const ORACLE = `import warnings; warnings.simplefilter('ignore')
${IMPORTS}
names = dict(globals())
def outcome(source):
    try:
        return repr(eval('# coding: utf-8\\n' + source.encode('utf-8'), dict(names)))
    except Exception as error:
        return '!' + type(error).__name__
print json.dumps([outcome(source) for source in json.load(sys.stdin)])
`;

/** The interpreter that the recorded results are checked against: the path in PYTHON2, or `python2.7` on the PATH. */
export const python2 = process.env.PYTHON2 || (spawnSync('python2.7', ['-V']).status === 0 ? 'python2.7' : undefined);

if (!python2) {
  process.stderr.write(
    'Skipping tests: Python 2.7 is not installed; install python=2.7 from conda-forge and set PYTHON2\n',
  );
}

/** What Python 2 gives for each expression: its repr, or `!Class` when it raises. */
export function queryPython2(sources) {
  const run = spawnSync(python2, ['-c', ORACLE], { input: JSON.stringify(sources), encoding: 'utf8' });
  if (run.status !== 0) throw run.error ?? new Error(run.stderr);
  return JSON.parse(run.stdout);
}
