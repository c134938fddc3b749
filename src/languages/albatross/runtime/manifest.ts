// What a template file defines, as the parser hands it to the runtime. Numbers are indexes of the unit's routines.

/** The unnamed argument has the name `''`. */
export interface ArgumentTable {
  readonly names: string[];
  readonly routines: number[];
}

export interface MacroEntry {
  readonly name: string;
  readonly body: number;
  readonly defaults: ArgumentTable;
}

export interface LookupEntry {
  readonly name: string | null;
  /** Returns the list of keys. */
  readonly keys: number;
  /** The names that the keys read. */
  readonly keyNames: string[];
  readonly items: number[];
  readonly fallback: number;
}

/** A `tag` is an index into the manifest's tags. */
export type TagChild = { readonly text: string } | { readonly routine: number } | { readonly tag: number };

export interface TagEntry {
  readonly name: string;
  readonly at: number;
  readonly attributes: [name: string, value: string | null][];
  readonly children: TagChild[];
}

export interface Manifest {
  body: number;
  readonly macros: MacroEntry[];
  readonly lookups: LookupEntry[];
  /** A tag comes after the tags inside it. */
  readonly tags: TagEntry[];
  /** Attributes of custom tags that may be evaluated, each with a routine that returns its value. */
  readonly expressions: { readonly text: string; readonly routine: number }[];
}
