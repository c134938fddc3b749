/** Every node knows where it starts, as an offset into the template's source. */
export interface Located {
  readonly at: number;
}

type Kind<Name extends string, Fields = unknown> = Located & { readonly kind: Name } & Readonly<Fields>;

export type BinaryOperator = '+' | '-' | '*' | '/' | '//' | '%' | '**' | '@' | '<<' | '>>' | '&' | '|' | '^';
export type UnaryOperator = '-' | '+' | '~' | 'not';
export type ComparisonOperator = '==' | '!=' | '<' | '<=' | '>' | '>=' | 'in' | 'not in' | 'is' | 'is not';

/** None, a bool, a string or an int. An int is a bigint only past 2^53. */
export type Constant = Kind<'Constant', { value: null | boolean | string | number | bigint }>;
export type FloatLiteral = Kind<'Float', { value: number }>;
/** One character for each byte. */
export type BytesLiteral = Kind<'Bytes', { value: string }>;
export type FString = Kind<'FString', { parts: (string | FormattedValue)[] }>;
export interface FormattedValue {
  readonly value: Expression;
  readonly conversion?: 'r' | 's' | 'a' | undefined;
  readonly spec?: FString | undefined;
}

export type Name = Kind<'Name', { name: string }>;
/** `at` is the start of the attribute's own name. */
export type Attribute = Kind<'Attribute', { object: Expression; name: string }>;
export type Subscript = Kind<'Subscript', { object: Expression; index: Expression }>;
export type Slice = Kind<
  'Slice',
  { start?: Expression | undefined; stop?: Expression | undefined; step?: Expression | undefined }
>;
/** `*value`, in a call, a display or an assignment target. */
export type Starred = Kind<'Starred', { value: Expression }>;
/** `name=value`, or `**value` when it has no name. */
export interface Keyword {
  readonly name?: string | undefined;
  readonly value: Expression;
  /** Where the name stands. */
  readonly at?: number | undefined;
}
export type Call = Kind<'Call', { callee: Expression; positional: Expression[]; keywords: Keyword[] }>;

export type Unary = Kind<'Unary', { operator: UnaryOperator; operand: Expression }>;
export type Binary = Kind<'Binary', { operator: BinaryOperator; left: Expression; right: Expression }>;
export type Logical = Kind<'Logical', { operator: 'and' | 'or'; left: Expression; right: Expression }>;
export type Comparison = Kind<
  'Comparison',
  { left: Expression; links: { operator: ComparisonOperator; right: Expression }[] }
>;
export type Conditional = Kind<'Conditional', { test: Expression; ifTrue: Expression; ifFalse: Expression }>;
/** `target := value` */
export type NamedExpression = Kind<'NamedExpression', { target: Name; value: Expression }>;

export type Display = Kind<'List' | 'Tuple' | 'Set', { items: Expression[] }>;
/** An entry without a key is `**value`. */
export type DictDisplay = Kind<'Dict', { entries: { key?: Expression | undefined; value: Expression }[] }>;
export interface ComprehensionClause {
  readonly target: Expression;
  readonly iterable: Expression;
  readonly conditions: Expression[];
}
/** For a dict, `element` is a Tuple of key and value. One that `leaks`, as Python 2's lists do, has no scope of its own. */
export type Comprehension = Kind<
  'Comprehension',
  {
    result: 'list' | 'set' | 'dict' | 'generator';
    element: Expression;
    clauses: ComprehensionClause[];
    leaks?: boolean;
  }
>;

export interface Parameter {
  readonly name: string;
  /** `rest` is `*name`, `keywords` is `**name`, and `keyword-only` follows a `*`. */
  readonly role: 'plain' | 'rest' | 'keyword-only' | 'keywords';
  readonly default?: Expression | undefined;
}
export type Lambda = Kind<'Lambda', { parameters: Parameter[]; body: Expression }>;
/** Makes the enclosing function or routine a generator. */
export type Yield = Kind<'Yield', { value?: Expression | undefined }>;

// Template syntaxes add the following to Python's expressions.

/** The first name of a `$placeholder`: a local, or else from the search list. `path` is the whole dotted name. */
export type Placeholder = Kind<'Placeholder', { name: string; path: string }>;
/** A later dot of a `$placeholder`, where a key beats an attribute. */
export type MappedAttribute = Kind<'MappedAttribute', { object: Expression; name: string; path: string }>;
/** The value, or the result of calling it when it is a function or method. */
export type AutoCall = Kind<'AutoCall', { value: Expression }>;
/** A variable of the current routine that templates cannot name. It is assigned like a Name. */
export type Register = Kind<'Register', { id: number }>;
/** A direct call of an export of `albatross-ts/runtime`. An `awaited` one may return a promise. */
export type Intrinsic = Kind<'Intrinsic', { name: string; arguments: Expression[]; awaited?: boolean | undefined }>;
/** JSON data that is built once and shared by all renders, so nothing may change it. */
export type StaticData = Kind<'StaticData', { value: unknown }>;
/** The runtime's Routine object for `tree.routines[index]`. */
export type RoutineReference = Kind<'RoutineReference', { index: number }>;
/**
 * A part of the running machinery: the Scope, the Unit, the Mode that a routine called from here should run in,
 * a function that appends text to the current output, or the output so far, which is then emptied.
 */
export type Machinery = Kind<'Machinery', { part: 'scope' | 'unit' | 'mode' | 'writer' | 'taken-output' }>;

export type Expression =
  | Constant
  | FloatLiteral
  | BytesLiteral
  | FString
  | Name
  | Attribute
  | Subscript
  | Slice
  | Starred
  | Call
  | Unary
  | Binary
  | Logical
  | Comparison
  | Conditional
  | NamedExpression
  | Display
  | DictDisplay
  | Comprehension
  | Lambda
  | Yield
  | Placeholder
  | MappedAttribute
  | AutoCall
  | Register
  | Intrinsic
  | StaticData
  | RoutineReference
  | Machinery;

// A target is a Name, Register, Attribute or Subscript, or a List or Tuple of targets with at most one Starred.

export type Evaluate = Kind<'Evaluate', { value: Expression }>;
export type Assign = Kind<'Assign', { targets: Expression[]; value: Expression }>;
export type AugmentedAssign = Kind<
  'AugmentedAssign',
  { target: Expression; operator: BinaryOperator; value: Expression }
>;
export type Delete = Kind<'Delete', { targets: Expression[] }>;
export type Jump = Kind<'Break' | 'Continue' | 'Pass'>;
/** Without a value, a routine returns its output so far and a function returns None. */
export type Return = Kind<'Return', { value?: Expression | undefined }>;
export type Raise = Kind<'Raise', { exception?: Expression | undefined; cause?: Expression | undefined }>;
export type Assert = Kind<'Assert', { test: Expression; message?: Expression | undefined }>;
export type Declaration = Kind<'Global' | 'Nonlocal', { names: string[] }>;
export interface ImportedName {
  readonly name: string;
  readonly alias?: string | undefined;
}
export type Import = Kind<'Import', { modules: ImportedName[] }>;
/** `from module import *` has the one name `*`. */
export type ImportFrom = Kind<'ImportFrom', { module: string; names: ImportedName[] }>;

// Compound statements take the type of their children, so that the template tree can nest text in them.

export interface If<Child> extends Located {
  readonly kind: 'If';
  readonly branches: { readonly test: Expression; readonly body: Child[] }[];
  readonly otherwise: Child[];
}
export interface For<Child> extends Located {
  readonly kind: 'For';
  readonly target: Expression;
  readonly iterable: Expression;
  readonly body: Child[];
  readonly otherwise: Child[];
}
export interface While<Child> extends Located {
  readonly kind: 'While';
  readonly test: Expression;
  readonly body: Child[];
  readonly otherwise: Child[];
}
export interface Handler<Child> extends Located {
  readonly type?: Expression | undefined;
  readonly target?: Name | Register | undefined;
  readonly body: Child[];
}
export interface Try<Child> extends Located {
  readonly kind: 'Try';
  readonly body: Child[];
  readonly handlers: Handler<Child>[];
  readonly otherwise: Child[];
  readonly finalizer: Child[];
}
/** Several context managers are nested With nodes. */
export interface With<Child> extends Located {
  readonly kind: 'With';
  readonly manager: Expression;
  readonly target?: Expression | undefined;
  readonly body: Child[];
}
/** A closure. Text in its body goes to the output of the routine around it. */
export interface FunctionDefinition<Child> extends Located {
  readonly kind: 'FunctionDefinition';
  readonly name: string;
  readonly parameters: Parameter[];
  readonly decorators: Expression[];
  readonly body: Child[];
}

export type SimpleStatement =
  Evaluate | Assign | AugmentedAssign | Delete | Jump | Return | Raise | Assert | Declaration | Import | ImportFrom;

export type Statement =
  | SimpleStatement
  | If<Statement>
  | For<Statement>
  | While<Statement>
  | Try<Statement>
  | With<Statement>
  | FunctionDefinition<Statement>;
