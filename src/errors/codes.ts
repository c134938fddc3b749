/** The catalogue of faults. A code never changes its meaning; the wording of messages may. */
export type ErrorCode =
  /** Template or expression text does not follow the grammar. */
  | 'syntax'
  /** A block is never closed, or is closed by the wrong tag or directive. */
  | 'unbalanced-block'
  /** A tag lacks an attribute that it needs, or has one with a value it cannot take. */
  | 'bad-attribute'
  /** An `alx-` tag has no registered class. */
  | 'unknown-tag'
  /** `al-require` asks for a version or feature that is not there. */
  | 'unmet-requirement'
  /** A value is written where its place in the HTML cannot be known. */
  | 'ambiguous-escaping'
  /** Only from the checker: a string in the template holds markup, which escaping will show as text. */
  | 'escaped-markup'
  /** An expression raised an exception, which is the error's `cause`. */
  | 'expression-failed'
  /** A name is in none of the namespaces searched. */
  | 'undefined-name'
  /** A macro, macro argument or lookup is used but not defined. */
  | 'undefined-definition'
  /** A template uses a module, builtin or method that is not available. */
  | 'unsupported'
  /** Synchronous rendering met a promise or an async iterable. */
  | 'unexpected-promise'
  /** A template file is missing or unreadable. */
  | 'template-not-found'
  /** A path leads outside the configured roots. */
  | 'outside-root'
  /** Bytes are not text in the encoding given or detected. */
  | 'bad-encoding'
  /** A stated limit was passed. */
  | 'limit-exceeded'
  /** An option or argument has a value that is not allowed. */
  | 'bad-argument'
  /** A call was made at a time when it cannot work. */
  | 'misuse'
  /** An optional package or a program is not installed. */
  | 'missing-dependency'
  /** A page is not registered or has no file. */
  | 'unknown-page'
  /** A form draws inputs that could not be merged, or a field name leads nowhere. */
  | 'bad-field'
  /** A request is malformed. */
  | 'bad-request'
  /** A request comes from another site, or tries to set what it may not. */
  | 'forbidden'
  /** Hidden state or a form record was altered, cut short or made for another session. */
  | 'damaged-state'
  /** The session or hidden state that a form was drawn with has gone. */
  | 'session-expired'
  /** Another request holds the session, or changed it first. */
  | 'session-conflict'
  /** A value cannot be kept in a session. */
  | 'unstorable-value'
  /** The session store cannot be reached. */
  | 'store-unavailable'
  /** What a visitor typed into a form was refused. */
  | 'validation-failed'
  /** A file or text cannot be read as the table or data it should hold. */
  | 'bad-data'
  /** The checker: a value's type has no such attribute or key. */
  | 'unknown-attribute'
  /** The checker: a value may be None where it must not be. */
  | 'may-be-none'
  /** The checker: an optional property is read without a test for it. */
  | 'may-be-absent'
  /** The checker: an operator, loop or subscript cannot take a value of this type. */
  | 'wrong-type'
  /** The checker: a call does not fit what it calls. */
  | 'wrong-arguments'
  /** The checker: nothing handles a button. */
  | 'unknown-action'
  /** The checker: a tsconfig or an `@data` comment cannot be understood. */
  | 'bad-project'
  /** A fault in this package. */
  | 'internal';
