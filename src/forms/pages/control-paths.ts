// A control is named after row ids, which a program never sees. It knows a field by the path that `getField` takes.
import type { TemplateContext } from '../../template/context.js';
import { Form } from '../form.js';
import type { AnyTag } from '../model/element.js';
import { getPositions, type NamedTag } from '../model/positions.js';
import { getMembers, isTable } from '../model/tree.js';

function findPath(requested: NamedTag, scope: AnyTag): string | undefined {
  for (const member of getMembers(scope)) {
    const step = member.attr ?? member.label;
    if (member === requested) return step;
    if (!isTable(member)) continue;
    for (const [index, row] of member.rows.entries()) {
      const inner = findPath(requested, row);
      if (inner !== undefined) return `${step}[${index}].${inner}`;
    }
  }
  return undefined;
}

/** Returns the element that has a control with the name `control`, its form, and the form's path in the locals. */
export function findControl(
  control: string,
  ctx: TemplateContext,
): { field: NamedTag; form: Form; name: string } | undefined {
  const [, name, key] = /^(.+)\.inputs\.(\w+?)(?:__\w+)?$/.exec(control) ?? [];
  const form = name && ctx.getValue(name);
  if (!(form instanceof Form)) return undefined;
  const [field] = [...getPositions(form)].find(([, position]) => position.key === key) ?? [];
  return field && { field, form, name: name as string };
}

/** `form.inputs.lines_7_price` may be `form.lines[0].price`. */
export function getFieldPath(control: string, ctx: TemplateContext): string | undefined {
  const match = findControl(control, ctx);
  const path = match && findPath(match.field, match.form);
  return path && `${match.name}.${path}`;
}
