import { spawnSync } from 'node:child_process';
import { compile } from 'albatross-ts';
import { findProgram } from '../../support/programs.js';

const IMPORTS = `import base64, binascii, collections, copy, datetime, fnmatch, functools, glob, html, itertools, json, math, \
operator, os, random, re, shlex, shutil, stat, string, sys, tempfile, textwrap, time, urllib.parse; \
import decimal, gettext, hashlib, locale, pathlib, pprint, uuid; from xml.sax import saxutils; \
from decimal import Decimal as D; from pathlib import PurePosixPath as P; from datetime import date, timedelta, timezone; from datetime import datetime as dt`;

const TEMPLATE = `<al-exec expr="${IMPORTS}"><al-value expr="repr(eval(source))" noescape>`;

/** A function from an expression to its repr, or to `!Class: message` when it raises. */
export function evaluator(options = {}) {
  const template = compile(TEMPLATE, options);
  return (source, data = {}) => {
    try {
      return template.render({ ...data, source });
    } catch (error) {
      if (!error.cause) throw error;
      return `!${error.cause.name}: ${error.cause.message}`;
    }
  };
}

const ORACLE = `${IMPORTS}
import resource, warnings
resource.setrlimit(resource.RLIMIT_AS, (2 ** 30, 2 ** 30))
warnings.simplefilter('ignore')
def outcome(source):
    try:
        return repr(eval(source))
    except Exception as error:
        return f'!{type(error).__name__}: {error}'
print(json.dumps([outcome(source) for source in json.load(sys.stdin)]))
`;

function findPython() {
  const path = findProgram('/usr/bin/python3', 'python3');
  return path && spawnSync(path, ['-V'], { encoding: 'utf8' }).stdout.includes(' 3.11.') ? path : undefined;
}

/** Python 3.11, whose modules these follow. Other versions differ in details. */
export const python = findPython();

/** What Python gives for each expression, in the form that `evaluator` uses. */
export function queryPython(sources) {
  const input = JSON.stringify(sources);
  const run = spawnSync(python, ['-c', ORACLE], { input, encoding: 'utf8', maxBuffer: 2 ** 30, timeout: 50_000 });
  if (run.status !== 0) throw run.error ?? new Error(run.stderr);
  return JSON.parse(run.stdout);
}

/** Drops an exception's message and keeps its class. */
export const withoutMessage = (outcome) => outcome.replace(/^(!\w+): .*/s, '$1');
