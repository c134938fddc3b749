// What the generated code of an Albatross template calls besides render/index.ts. Part of albatross-ts/runtime.

export {
  choiceValue,
  closeSelect,
  isChecked,
  isPair,
  isSelected,
  isSelectedBody,
  needsValueAttribute,
  openSelect,
} from './choices.js';
export {
  aliasName,
  closeForm,
  inputType,
  inputValue,
  isInputKind,
  needsMultipart,
  openForm,
  recordInput,
  startsWithLineEnd,
} from './controls.js';
export { runCustomTag } from './custom-tags.js';
export { shownField } from './fields.js';
export { addToOutline, discardOutline } from './form-outline.js';
export { includeTemplate } from './includes.js';
export { commandUrl, currentUrl, linkUrl } from './links.js';
export { beginLoop } from './list-iterator.js';
export { reachLookup, useLookup, useOwnLookup } from './lookups.js';
export { expandMacro, isMacroBody, reachMacro, useArgument } from './macros.js';
export { runInNamespace } from './namespaces.js';
export { advancePass, finishPass, itemsOfPass } from './pass.js';
export { dateText, python2Text, python3Text } from './text.js';
export { beginTree, currentNode, treeCommand } from './tree-walk.js';
