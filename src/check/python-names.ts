// Names that Python has, so that the checker can tell one that we lack from one of the project's own.

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** Python 2.7's and 3.11's, less those that a project is as likely to use for its own, such as `user` and `site`. */
export const STANDARD_LIBRARY =
  words(`BaseHTTPServer ConfigParser Cookie HTMLParser Queue SocketServer UserDict UserList
  UserString abc anydbm argparse array ast asyncio atexit bisect builtins bz2 cPickle cgi cgitb cmath codecs colorsys
  commands concurrent configparser contextlib contextvars cookielib copy_reg copyreg crypt csv ctypes dataclasses dbm
  difflib dircache distutils email encodings enum errno exceptions fcntl filecmp fileinput fpformat fractions ftplib
  future_builtins gc getopt getpass graphlib grp gzip heapq hmac htmlentitydefs htmllib http httplib imaplib imghdr imp
  importlib inspect io ipaddress keyword linecache logging lzma mailbox marshal mimetools mimetypes mmap multiprocessing
  netrc ntpath numbers optparse pdb pickle pkgutil platform plistlib popen2 poplib posixpath pwd pydoc queue quopri
  reprlib rfc822 secrets select sgmllib shelve signal smtplib socket socketserver sqlite3 ssl statistics struct subprocess
  sysconfig syslog tarfile thread threading timeit tokenize tomllib traceback types typing unicodedata unittest urllib2
  warnings weakref webbrowser wsgiref xmlrpc xmlrpclib zipfile zlib zoneinfo`);

/** Builtins of Python 2.7 or 3.11 that no option supplies. */
export const MISSING_BUILTINS =
  words(`__import__ aiter anext breakpoint buffer bytearray classmethod compile complex exec
  execfile exit help input memoryview property quit raw_input reload staticmethod super BaseExceptionGroup BlockingIOError
  BrokenPipeError BufferError BytesWarning ChildProcessError ConnectionAbortedError ConnectionRefusedError
  ConnectionResetError EncodingWarning ExceptionGroup FutureWarning ImportWarning IndentationError InterruptedError
  PendingDeprecationWarning ProcessLookupError ReferenceError ResourceWarning SyntaxWarning TabError UnicodeTranslateError
  UnicodeWarning`);

/** Methods that only Python 2's dict has. */
export const OLD_DICT_METHODS = words('has_key iteritems iterkeys itervalues viewitems viewkeys viewvalues');

/** Functions that give an object of a module's class, with harmless arguments for making a sample of it. A dict is left out, since its keys read as attributes. */
export const SAMPLE_ARGUMENTS: ReadonlyMap<string, readonly unknown[]> = new Map([
  ...[
    ...words(`collections.deque cStringIO.StringIO datetime.date.today datetime.datetime.now datetime.datetime.utcnow datetime.time
      datetime.timedelta decimal.Context decimal.Decimal decimal.getcontext gettext.NullTranslations hashlib.md5
      hashlib.sha1 hashlib.sha256 pathlib.Path pathlib.PurePath pprint.PrettyPrinter random.Random StringIO.StringIO
      uuid.uuid1 uuid.uuid4`),
  ].map((name): [string, unknown[]] => [name, []]),
  ['datetime.date', [2000, 1, 1]],
  ['datetime.datetime', [2000, 1, 1]],
  ['re.compile', ['']],
  ['string.Template', ['']],
  ['uuid.UUID', ['0'.repeat(32)]],
]);
