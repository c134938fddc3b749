import { ApplicationError, ControlSignal, UserError } from '../../errors/classes.js';
import type { AppRequest } from '../../http/request.js';
import { createMessage } from '../../i18n/create-message.js';
import { getMaxIndex, getSubmittedTexts } from './manifest.js';

/** What merging needs of a context. */
export interface MergeTarget {
  readonly request: AppRequest;
  hasValue(name: string): boolean;
  setValue(name: string, value: unknown): void;
}

const BACKDOOR = /^(?:(?:next|prev)page,([^,]+)|tree(?:fold|select|ellipsis),([^,]+),.+)$/s;

export function checkIndexLimit(index: number, limit: number): void {
  if (index > limit) throw new UserError('limit-exceeded', createMessage('error.fieldIndexLimit', { limit }));
}

export const isIteratorCommand = (name: string): boolean => BACKDOOR.test(name);

/** Follows paging and tree links, which carry no record. A link may outlive its iterator; it then does nothing. */
export function mergeBackdoors(ctx: MergeTarget): void {
  for (const name of ctx.request.fieldNames()) {
    const [, list, tree] = BACKDOOR.exec(name) ?? [];
    const iterator = list ?? tree;
    try {
      if (iterator && ctx.hasValue(iterator)) ctx.setValue(name, getSubmittedTexts(ctx.request, name).at(-1) ?? null);
    } catch (error) {
      if (!(error instanceof ApplicationError)) throw error;
    }
  }
}

/** `user` matches `user.name` and `user[0]` but not `user_is_admin`; a prefix such as `user_` matches that too. */
const matchesPrefix = (prefix: string, name: string): boolean =>
  name.startsWith(prefix) && (/[_.,:[-]$/.test(prefix) || /^[.,:[]?$/.test(name.charAt(prefix.length)));

/** Assigns the submitted fields that match `prefixes`. The client chose their names, so an invalid path is a `UserError`. */
export function mergeByPrefix(ctx: MergeTarget, prefixes: readonly string[], indexLimit: number): void {
  const { request } = ctx;
  for (const name of request.fieldNames()) {
    if (!prefixes.some((prefix) => matchesPrefix(prefix, name))) continue;
    checkIndexLimit(getMaxIndex(name), indexLimit);
    try {
      ctx.setValue(name, request.fieldValue(name) ?? request.fieldFile(name));
    } catch (cause) {
      if (cause instanceof UserError || cause instanceof ControlSignal) throw cause;
      throw new UserError('bad-field', createMessage('error.invalidField'), { cause });
    }
  }
}

/** Returns whether a non-empty field was submitted under `name`. */
export function isButtonSubmitted(request: AppRequest, name: string): boolean {
  const submitted = request.fieldValue(name) ?? request.fieldValue(`${name}.x`);
  if (submitted === undefined) return request.hasField(name);
  return Array.isArray(submitted) ? submitted.some(Boolean) : submitted !== '';
}

/** Returns what follows `name:` in the name of the submitted button. */
export function getButtonArgument(request: AppRequest, name: string): string | undefined {
  const start = `${name}:`;
  const field = request
    .fieldNames()
    .find((submitted) => submitted.startsWith(start) && isButtonSubmitted(request, submitted));
  if (field === undefined) return undefined;
  const stem = field.slice(0, -2);
  const isImage = /\.[xy]$/.test(field) && request.hasField(`${stem}.x`) && request.hasField(`${stem}.y`);
  return (isImage ? stem : field).slice(start.length);
}

export const createUnrenderedButtonError = (): UserError =>
  new UserError('bad-request', createMessage('error.unknownButton'));
