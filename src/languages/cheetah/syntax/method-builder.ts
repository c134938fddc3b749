import type { Node, Text } from '../../../compiler/tree.js';
import type { Expression, Parameter } from '../../../python/syntax/ast.js';

/** A list of nodes that is still being added to. */
export interface Block {
  readonly body: Node[];
  /** A branch may be followed by `#else` and its kin. */
  readonly kind: 'branch' | 'psp' | 'region' | 'closure';
  /** Runs when the block has been closed. */
  readonly close?: ((body: Node[]) => void) | undefined;
  /** For a `#filter`: runs in place of `close` when no `#end` comes. */
  readonly closeAsSwitch?: ((body: Node[]) => void) | undefined;
  /** For a `#call`: starts the named argument. */
  readonly startArgument?: ((name: string, at: number) => void) | undefined;
}

function lastLineStart(text: string): number {
  let start = text.length;
  while (start > 0 && text[start - 1] !== '\n' && text[start - 1] !== '\r') start--;
  return start;
}

/** The main method, a `#def` or a `#block`, while it is being read. */
export class MethodBuilder {
  name: string;
  label: string;
  parameters: Parameter[] = [];
  decorators: Expression[] = [];
  catchesErrors = false;
  transforms = false;
  readonly at: number;
  readonly body: Node[] = [];
  readonly blocks: Block[] = [];
  /** Text is held back, because a directive that follows may take its indentation away. */
  #pending: Text[] = [];
  #held: { text: string } | undefined;

  constructor(name: string, label: string, at: number) {
    this.name = name;
    this.label = label;
    this.at = at;
  }

  /** The innermost open list of nodes, with all text so far in it. */
  get current(): Node[] {
    const body = this.blocks.at(-1)?.body ?? this.body;
    const text = this.#pending.map((piece) => piece.text).join('');
    if (text !== '') body.push({ kind: 'Text', text, at: (this.#pending[0] as Text).at });
    this.#pending = [];
    this.#held = undefined;
    return body;
  }

  addText(text: string, at: number): void {
    this.#pending.push({ kind: 'Text', text, at });
  }

  /** With no nodes, this puts the text so far beyond the reach of `dropIndentation`. */
  add(...nodes: Node[]): void {
    this.current.push(...nodes);
  }

  /** Cuts the newest text back to its last line end. */
  dropIndentation(): void {
    const last = this.#pending.pop();
    if (last) this.addText(last.text.slice(0, lastLineStart(last.text)), last.at);
    else if (this.#held) this.#held.text = '';
  }

  /** Runs `open`, and gives the text that stood before it on its line. A `dropIndentation` straight after empties that. */
  holdLineStart(open: () => void): { readonly text: string } {
    const { text = '' } = this.#pending.at(-1) ?? {};
    this.dropIndentation();
    open();
    this.#held = { text: text.slice(lastLineStart(text)) };
    return this.#held;
  }

  open(block: Block): void {
    this.add();
    this.blocks.push(block);
  }

  close(close = this.blocks.at(-1)?.close): void {
    const body = this.current;
    this.blocks.pop();
    close?.(body);
  }
}
