import type { AppRequest } from '../../../http/request.js';
import type { FormManifest } from '../../binding/manifest.js';
import { getSubmittedTexts } from '../../binding/manifest.js';
import { DISABLED_FIELD } from './protocol.js';

/** Returns `manifest` as if the fields that a script has since disabled had been rendered so, which keeps their values. */
export function applyDisabledFields(manifest: FormManifest, request: AppRequest): FormManifest {
  if (!request.hasField(DISABLED_FIELD)) return manifest;
  const names = new Set(getSubmittedTexts(request, DISABLED_FIELD));
  const metadata = { ...manifest.metadata };
  for (const [index, field] of manifest.fields.entries()) {
    if (names.has(field.slice(1))) metadata[index] = { ...metadata[index], locked: 1 };
  }
  return { ...manifest, metadata };
}
