// The part of a path that needs no file system.
import {
  asText,
  compareText,
  hasSpecial,
  isText,
  makeTuple,
  NOT_IMPLEMENTED,
  nativeMethods,
  type PyType,
  repr,
  TYPE,
  TYPE_INFO,
  ValueError,
} from '../../values/index.js';
import { wildcardTest } from '../os/glob.js';
import { asPath, join } from '../os/path-text.js';
import { quote } from '../urllib/quoting.js';

/** A sort of path: its Python type, and how to make another of it. */
export interface Flavour {
  readonly type: PyType;
  make(...segments: unknown[]): PurePath;
}

const isSegment = (value: unknown): boolean => isText(value) || hasSpecial(value, '__fspath__');

export class PurePath {
  readonly #flavour: Flavour;
  readonly #root: string;
  readonly #names: readonly string[];

  constructor(flavour: Flavour, segments: readonly unknown[]) {
    const text = segments.map(asPath).reduce(join, '');
    this.#flavour = flavour;
    this.#root = /^\/\/(?!\/)|^\/?/.exec(text)?.[0] ?? '';
    this.#names = text.split('/').filter((name) => name !== '' && name !== '.');
  }

  get [TYPE](): PyType {
    return this.#flavour.type;
  }

  get root(): string {
    return this.#root;
  }

  get anchor(): string {
    return this.#root;
  }

  get drive(): string {
    return '';
  }

  get parts(): string[] {
    return makeTuple(this.#root ? [this.#root, ...this.#names] : this.#names);
  }

  get name(): string {
    return this.#names.at(-1) ?? '';
  }

  get suffix(): string {
    return /(?<=.)\.[^.]+$/s.exec(this.name)?.[0] ?? '';
  }

  get suffixes(): string[] {
    if (this.name.endsWith('.')) return [];
    return this.name
      .replace(/^\.+/, '')
      .split('.')
      .slice(1)
      .map((suffix) => `.${suffix}`);
  }

  get stem(): string {
    return this.name.slice(0, this.name.length - this.suffix.length);
  }

  get parent(): PurePath {
    return this.#ancestor(-1);
  }

  get parents(): PurePath[] {
    return makeTuple(this.#names.map((_, index) => this.#ancestor(-1 - index)));
  }

  #ancestor(end: number): PurePath {
    return this.#flavour.make(this.#root + this.#names.slice(0, end).join('/'));
  }

  as_posix(): string {
    return this.toString();
  }

  as_uri(): string {
    if (!this.#root) throw new ValueError("relative path can't be expressed as a file URI");
    return `file://${quote(this.toString())}`;
  }

  is_absolute(): boolean {
    return this.#root !== '';
  }

  is_relative_to(other: unknown[]): boolean {
    return this.#startsWith(this.#flavour.make(...other));
  }

  #startsWith({ parts: start }: PurePath): boolean {
    const { parts } = this;
    return start.length > 0 ? start.every((part, index) => part === parts[index]) : !this.#root;
  }

  relative_to(other: unknown[]): PurePath {
    const start = this.#flavour.make(...other);
    if (this.#startsWith(start)) return this.#flavour.make(...this.parts.slice(start.parts.length));
    throw new ValueError(
      `${repr(String(this))} is not in the subpath of ${repr(String(start))} OR one path is relative and the other is absolute.`,
    );
  }

  joinpath(segments: unknown[]): PurePath {
    return this.#flavour.make(this, ...segments);
  }

  /** A relative pattern is matched from the right. */
  match(pattern: unknown): boolean {
    const wanted = this.#flavour.make(pattern);
    const [patterns, { parts }] = [wanted.parts, this];
    if (patterns.length === 0) throw new ValueError('empty pattern');
    const skipped = parts.length - patterns.length;
    if (skipped < 0 || (wanted.#root && skipped > 0)) return false;
    return patterns.every((each, index) => wildcardTest(each)(parts[skipped + index] as string));
  }

  #renamed(name: string): PurePath {
    if (this.name === '') throw new ValueError(`${this.__repr__()} has an empty name`);
    if (name === '' || name === '.' || name.includes('/')) throw new ValueError(`Invalid name ${repr(name)}`);
    return this.#flavour.make(this.parent, name);
  }

  with_name(name: unknown): PurePath {
    return this.#renamed(asText(name, 'the name'));
  }

  with_stem(stem: unknown): PurePath {
    return this.#renamed(asText(stem, 'the stem') + this.suffix);
  }

  with_suffix(given: unknown): PurePath {
    const suffix = asText(given, 'the suffix');
    if (!/^(?:\.[^/]+)?$/.test(suffix)) throw new ValueError(`Invalid suffix ${repr(suffix)}`);
    return this.#renamed(this.stem + suffix);
  }

  toString(): string {
    return this.#root + this.#names.join('/') || '.';
  }

  toJSON(): string {
    return this.toString();
  }

  __host__(): string {
    return this.toString();
  }

  __fspath__(): string {
    return this.toString();
  }

  __hash__(): string {
    return this.toString();
  }

  __repr__(): string {
    return `${this[TYPE][TYPE_INFO].name.replace('pathlib.', '')}(${repr(this.toString())})`;
  }

  __truediv__(other: unknown): unknown {
    return isSegment(other) ? this.#flavour.make(this, other) : NOT_IMPLEMENTED;
  }

  __rtruediv__(other: unknown): unknown {
    return isSegment(other) ? this.#flavour.make(other, this) : NOT_IMPLEMENTED;
  }

  /** Paths are ordered part by part, and no character comes before the one that joins them here. */
  #compare(other: unknown, holds: (order: number) => boolean): unknown {
    if (!(other instanceof PurePath)) return NOT_IMPLEMENTED;
    return holds(compareText(this.parts.join('\0'), other.parts.join('\0')));
  }

  __eq__(other: unknown): unknown {
    return this.#compare(other, (order) => order === 0);
  }

  __lt__(other: unknown): unknown {
    return this.#compare(other, (order) => order < 0);
  }

  __le__(other: unknown): unknown {
    return this.#compare(other, (order) => order <= 0);
  }
}

nativeMethods(
  PurePath.prototype,
  'is_relative_to(*other)',
  'relative_to(*other)',
  'joinpath(*pathsegments)',
  'match(path_pattern)',
  'with_name(name)',
  'with_stem(stem)',
  'with_suffix(suffix)',
);
