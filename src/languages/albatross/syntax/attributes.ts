import { assign, constant, intrinsic, text, when, write } from '../../../compiler/build.js';
import type { Node, Write } from '../../../compiler/tree.js';
import type { Expression } from '../../../python/syntax/ast.js';
import { frameworkContent } from '../../../render/escaping/frameworks.js';
import { escapeHtml } from '../../../text/escape-html.js';
import type { Element } from './element.js';
import type { Lowering } from './lowering.js';

export function isNotNone(value: Expression): Expression {
  const { at } = value;
  return { kind: 'Comparison', left: value, links: [{ operator: 'is not', right: constant(null, at) }], at };
}

export const escapingOf = (tag: Element): Write['escape'] => (tag.has('noescape') ? 'none' : 'auto');

/** Writes a value as Python's `str` gives it, so None is `None`. */
export function writeText(lowering: Lowering, value: Expression, escaping: Write['escape'] = 'auto'): Node {
  if (value.kind === 'Constant' && typeof value.value === 'string') {
    // What the author wrote out in full is safe wherever it stands.
    const isRaw = escaping === 'none' || lowering.options.escape === 'none';
    return text(isRaw ? value.value : escapeHtml(value.value), value.at);
  }
  return write(intrinsic(lowering.options.python2 ? 'python2Text' : 'python3Text', [value], value.at), escaping);
}

/** ` name="value"` */
export function attribute(lowering: Lowering, name: string, value: Expression, escaping?: Write['escape']): Node[] {
  return [text(` ${name}="`, value.at), writeText(lowering, value, escaping), text('"', value.at)];
}

/** Gives a value that is cheap to use twice, adding to `steps` what evaluates it. */
export function hold(lowering: Lowering, value: Expression, steps: Node[]): Expression {
  if (value.kind === 'Constant' || value.kind === 'Register') return value;
  const held = lowering.register(value.at);
  steps.push(assign(held, value));
  return held;
}

/**
 * The attributes that a tag does not consume, in source order. Their expressions are evaluated by what is added to
 * `steps`, which must run first.
 */
export function passThrough(tag: Element, lowering: Lowering, consumed: readonly string[], steps: Node[]): Node[] {
  return Array.from(tag.attributes).flatMap(([name, { raw, at }]): Node[] => {
    if (consumed.includes(name)) return [];
    const [, stem, suffix] = /^(.+)(expr|bool)$/.exec(name) ?? [];
    if (stem === undefined) {
      return [text(raw === undefined ? ` ${name}` : ` ${name}="${tag.text(name).replaceAll('"', '&quot;')}"`, at)];
    }
    const value = hold(lowering, lowering.expression(tag, name), steps);
    if (suffix === 'bool') return [when(value, [text(` ${stem}`, at)])];
    // A script takes the value itself, as JSON, and not its `str`.
    if (lowering.options.escape === 'context' && frameworkContent(stem) === 'script') {
      return [when(isNotNone(value), [text(` ${stem}="`, at), write(value), text('"', at)])];
    }
    return [when(isNotNone(value), attribute(lowering, stem, value, stem.startsWith('on') ? 'html' : 'auto'))];
  });
}

/** `<name` and the attributes that pass through, with what evaluates them. */
export function startTag(tag: Element, lowering: Lowering, consumed: readonly string[] = []): Node[] {
  const steps: Node[] = [];
  const attributes = passThrough(tag, lowering, consumed, steps);
  return [...steps, text(`<${htmlName(tag)}`, tag.at), ...attributes];
}

/** `>`, the content, and the closing tag. */
export function contentAndEnd(tag: Element, content: Node[]): Node[] {
  return [text('>', tag.at), ...content, text(`</${htmlName(tag)}>`, tag.at)];
}

export const htmlName = (tag: Element): string => tag.name.slice('al-'.length);
