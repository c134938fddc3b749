import { constant, intrinsic, machinery, write } from '../../../../compiler/build.js';
import type { Node } from '../../../../compiler/tree.js';
import { walk } from '../../../../compiler/walk.js';
import type { Expression } from '../../../../python/syntax/ast.js';
import { parseStatements } from '../../../../python/syntax/parse.js';
import { escapingOf, writeText } from '../attributes.js';
import { type Child, Element } from '../element.js';
import type { Lower } from '../lowering.js';

const TEMPLATE_VERSION = 3;

export const lowerValue: Lower = (tag, lowering) => {
  const value = lowering.expression(tag, 'expr');
  const { at } = tag;
  if (tag.has('lookup')) return [lowering.invoke('useLookup', [constant(tag.text('lookup'), at), value], at)];
  const shown = tag.has('date') ? intrinsic('dateText', [constant(tag.text('date'), at), value], value.at) : value;
  return [lowering.options.python2 ? writeText(lowering, shown, escapingOf(tag)) : write(shown, escapingOf(tag))];
};

/** The statements of one tag cannot jump out of the tags around it. */
function refuseJumps(tag: Element, statements: readonly Node[], inLoop: boolean): void {
  walk(statements, (part) => {
    if (part.kind === 'Return') tag.fail('syntax', '"return" stands outside a function', part.at);
    if ((part.kind === 'Break' || part.kind === 'Continue') && !inLoop) {
      tag.fail('syntax', `"${part.kind.toLowerCase()}" stands outside a loop`, part.at);
    }
    if (part.kind !== 'For' && part.kind !== 'While') return part.kind !== 'FunctionDefinition';
    refuseJumps(tag, part.body, true);
    refuseJumps(tag, part.otherwise, inLoop);
    return false;
  });
}

export const lowerExec: Lower = (tag, lowering) => {
  const statements = parseStatements(tag.code('expr'), lowering.pythonOptions);
  refuseJumps(tag, statements, false);
  return statements;
};

export const lowerIf: Lower = (tag, lowering) => {
  const parts: { test?: Expression; children: Child[] }[] = [{ test: lowering.expression(tag, 'expr'), children: [] }];
  for (const child of tag.children) {
    const last = parts.at(-1) as (typeof parts)[number];
    if (child instanceof Element && (child.name === 'al-elif' || child.name === 'al-else')) {
      if (!last.test) child.fail('unbalanced-block', `<${child.name}> cannot follow <al-else>`);
      parts.push(
        child.name === 'al-else' ? { children: [] } : { test: lowering.expression(child, 'expr'), children: [] },
      );
    } else {
      last.children.push(child);
    }
  }
  const branches: { test: Expression; body: Node[] }[] = [];
  let otherwise: Node[] = [];
  for (const { test, children } of parts) {
    if (test) branches.push({ test, body: lowering.body(children) });
    else otherwise = lowering.body(children);
  }
  return [{ kind: 'If', branches, otherwise, at: tag.at }];
};

export const lowerInclude: Lower = (tag, lowering) => {
  const name = lowering.valueFrom(tag, tag.require('expr', 'name')) as Expression;
  return [lowering.invoke('includeTemplate', [name, machinery('unit', tag.at)], tag.at)];
};

export const lowerNamespace: Lower = (tag, lowering) => {
  const { at } = tag;
  const object = lowering.expression(tag, tag.require('expr', 'name'));
  const index = lowering.routine('<al-namespace>', lowering.body(tag.children), at);
  return [lowering.invoke('runInNamespace', [object, { kind: 'RoutineReference', index, at }], at)];
};

export const lowerFlush: Lower = ({ at }) => [{ kind: 'Flush', at }];

export const lowerRequire: Lower = (tag, { options }) => {
  if (tag.has('version') && tag.integer('version', 0) > TEMPLATE_VERSION) {
    tag.fail('unmet-requirement', `template version ${tag.text('version')} is needed, and this is ${TEMPLATE_VERSION}`);
  }
  for (const feature of tag.has('feature') ? tag.text('feature').split(',') : []) {
    if (feature.trim() !== '' && !options.features.has(feature.trim())) {
      tag.fail('unmet-requirement', `the feature "${feature.trim()}" is needed; list it in the "features" option`);
    }
  }
  return [];
};
