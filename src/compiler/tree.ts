import type { Source } from '../errors/source.js';
import type {
  Evaluate,
  Expression,
  For,
  FunctionDefinition,
  If,
  Keyword,
  Located,
  Name,
  Register,
  SimpleStatement,
  Try,
  While,
  With,
} from '../python/syntax/ast.js';

/** Text that the author wrote. */
export interface Text extends Located {
  readonly kind: 'Text';
  readonly text: string;
}

/** Writes a value. None writes nothing. */
export interface Write extends Located {
  readonly kind: 'Write';
  readonly value: Expression;
  /**
   * `auto` follows the template's `escape` option. `html` is for code that the author computes, such as an
   * `onclickexpr`: it gets HTML escaping wherever it stands. `none` is trusted to leave the place as it found it.
   */
  readonly escape: 'auto' | 'html' | 'none';
  /** The value is a string that the compiler has made, which needs no conversion and no escaping. */
  readonly isString?: boolean | undefined;
  /** When the scope has a filter, the value passes through it before it is escaped. */
  readonly filter?: { readonly source: string; readonly keywords: Keyword[] } | undefined;
}

/**
 * Hands the output to a routine that is found while rendering: an include, macro, macro argument, block or custom tag.
 * It calls the runtime export `name(scope, output, mode, ...arguments)`, which returns the output with its own text
 * appended, or in an asynchronous mode a promise of that.
 */
export interface Invoke extends Located {
  readonly kind: 'Invoke';
  readonly name: string;
  readonly arguments: Expression[];
  readonly likely?: LikelyCallee | undefined;
}

/** The routine of the same file that an Invoke reaches unless it has been replaced. A loop may hold a copy of it. */
export interface LikelyCallee {
  readonly routine: number;
  /** Whether running that routine's body is, this time, all that the call would do. */
  readonly test: Expression;
  /** One for each of the routine's named parameters. */
  readonly arguments: Expression[];
}

/** Assigns the text of `body`, which starts as element text, to `target` in place of writing it. */
export interface Capture extends Located {
  readonly kind: 'Capture';
  readonly target: Name | Register;
  readonly body: Node[];
  /** `markup` gives trusted markup when the template escapes, so that the text is not escaped a second time. */
  readonly result: 'string' | 'markup';
}

/** Writes `saved` if that is a string. Otherwise writes `body`, and evaluates `save` with its text in `text`. */
export interface Cached extends Located {
  readonly kind: 'Cached';
  readonly saved: Expression;
  readonly body: Node[];
  readonly text: Register;
  readonly save: Expression;
}

/** Sends the output so far. With `whenLarge` only a stream does, and only when a large piece has gathered. */
export interface Flush extends Located {
  readonly kind: 'Flush';
  readonly whenLarge?: boolean | undefined;
}

/** A call of the runtime that gives a name a value, which the routine may then read by that name. */
export interface Publish extends Evaluate {
  readonly publishes: { readonly name: string; readonly value: Register };
}

export type Node =
  | Publish
  | Text
  | Write
  | Invoke
  | Capture
  | Cached
  | Flush
  | SimpleStatement
  | If<Node>
  | For<Node>
  | While<Node>
  | Try<Node>
  | With<Node>
  | FunctionDefinition<Node>;

/**
 * A piece of template that runs on its own: a file's body, a macro, a macro argument, a method.
 * It becomes the function `(scope, output, ...parameters)`, which returns the output with its text appended.
 */
export interface RoutineDefinition extends Located {
  /** Names it in the chain of an error, such as `macro "layout"` or `#def total`. */
  readonly label: string;
  readonly parameters: (Name | Register)[];
  readonly body: Node[];
  /** A file's body may end anywhere in the HTML when it starts as element text. Others end where they began. */
  readonly isFileBody?: boolean | undefined;
}

/** What every syntax is parsed into. */
export interface TemplateTree {
  readonly source: Source;
  /**
   * `flat`: all names live in the scope's `locals`, and the data is searched next. Routines run on a FlatScope.
   * `lexical`: each routine has its own locals, as a Python function does. Other plain names are the unit's, and only
   * placeholders see the data. Routines run on a LexicalScope.
   */
  readonly scoping: 'flat' | 'lexical';
  /**
   * The first is the set-up, which the syntax's runtime calls when the template is loaded to learn what it defines.
   * Under lexical scoping the names that the set-up assigns or imports are the unit's.
   */
  readonly routines: RoutineDefinition[];
}
