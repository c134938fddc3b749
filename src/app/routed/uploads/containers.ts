// Finds the objects in a page's state that hold uploads.
import { FileField } from '../../../http/uploads.js';

/** Leads from an object that represents an upload to the upload. */
export const UPLOAD = Symbol('upload');
export const MARK_CONSUMED = Symbol('mark consumed');

/** An object that manages its own uploads and reports on them to the user, as a field of a form does. */
export interface UploadOwner {
  /** Marks and returns the uploads that the action has received from it and read, except those in `retained`. */
  [MARK_CONSUMED](retained: ReadonlySet<FileField>): readonly FileField[];
}

export const isUploadOwner = (value: object): value is UploadOwner => MARK_CONSUMED in value;

export function getUpload(value: unknown): FileField | undefined {
  if (value instanceof FileField) return value;
  return typeof value === 'object' && value !== null && UPLOAD in value ? (value[UPLOAD] as FileField) : undefined;
}

export const getMembers = (container: object): Iterable<unknown> =>
  container instanceof Map || container instanceof Set ? container.values() : Object.values(container);

/** Returns `roots` and the objects reachable from them, without looking inside uploads and their owners. */
export function findContainers(roots: readonly object[]): Set<object> {
  const containers = new Set(roots);
  for (const container of containers) {
    if (isUploadOwner(container)) continue;
    for (const member of getMembers(container)) {
      if (typeof member === 'object' && member && !getUpload(member) && !ArrayBuffer.isView(member))
        containers.add(member);
    }
  }
  return containers;
}

/** Calls `MARK_CONSUMED` on every owner in `roots`. An upload that any other object holds counts as retained. */
export function markConsumedFiles(roots: readonly object[]): FileField[] {
  const containers = [...findContainers(roots)];
  const members = containers.flatMap((container) => (isUploadOwner(container) ? [] : [...getMembers(container)]));
  const retained = new Set(members.flatMap((member) => getUpload(member) ?? []));
  return containers.filter(isUploadOwner).flatMap((owner) => owner[MARK_CONSUMED](retained));
}
