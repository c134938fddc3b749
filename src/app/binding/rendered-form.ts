import type { AppRequest } from '../../http/request.js';
import type { AlbatrossScope } from '../../languages/albatross/runtime/scope.js';
import type { ChoiceRegistry } from './choice-registry.js';
import type { RecordedInput } from './current-values.js';
import type { HtmlControl } from './html/controls.js';
import type { HtmlEditor } from './html/editor.js';
import type { FormManifest } from './manifest.js';

/** A form whose content has been rendered. */
export interface RenderedForm {
  readonly scope: AlbatrossScope;
  readonly choiceRegistry: ChoiceRegistry;
  readonly editor: HtmlEditor;
  readonly request: AppRequest;
  /** The manifest of the form that `request` submitted. */
  readonly submittedManifest: FormManifest | undefined;
}

/** All that was rendered under one name. */
export interface RenderedField {
  readonly name: string;
  /** The entry of `inputs` that decides how the field merges. */
  readonly input: RecordedInput;
  readonly inputs: readonly RecordedInput[];
  readonly controls: readonly HtmlControl[];
}
