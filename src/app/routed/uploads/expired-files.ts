import type { FileField } from '../../../http/uploads.js';
import { findContainers, getMembers, getUpload, isUploadOwner } from './containers.js';
import { getFileId, isExpired } from './references.js';

/**
 * Removes expired files from the arrays and sets in `roots`, and returns those that have not been reported to the user.
 * A file that is a property's value stays, since code may depend on it, and throws when it is read.
 */
export function removeExpiredFiles(roots: readonly object[]): FileField[] {
  const unreported = new Set<FileField>();
  const checkExpired = (value: unknown): boolean => {
    const file = getUpload(value);
    if (!file || !isExpired(file)) return false;
    if (getFileId(file) !== '') unreported.add(file);
    return true;
  };
  for (const container of findContainers(roots)) {
    if (Array.isArray(container)) {
      for (let index = 0; index < container.length; index++)
        if (checkExpired(container[index])) container.splice(index--, 1);
    } else if (container instanceof Set) {
      for (const item of container) if (checkExpired(item)) container.delete(item);
    } else if (!isUploadOwner(container)) for (const item of getMembers(container)) checkExpired(item);
  }
  return [...unreported];
}
