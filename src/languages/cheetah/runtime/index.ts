// What the generated code of a Cheetah or PSP template calls besides render/index.ts. Part of albatross-ts/runtime.

export {
  cheetahBind,
  cheetahBlock,
  cheetahCachedText,
  cheetahCacheSlot,
  cheetahCacheText,
  cheetahCatchWith,
  cheetahCaughtErrors,
  cheetahDefineAttribute,
  cheetahDefineMethod,
  cheetahDirectMethod,
  cheetahEnterFilter,
  cheetahExtend,
  cheetahGlobal,
  cheetahImportClass,
  cheetahInclude,
  cheetahIndent,
  cheetahIndentation,
  cheetahLeaveFilter,
  cheetahNotFound,
  cheetahPreset,
  cheetahRead,
  cheetahRepeat,
  cheetahReturn,
  cheetahSetGlobal,
  cheetahStreams,
  cheetahSuper,
  cheetahSyntaxError,
  cheetahTransform,
  cheetahTranslation,
  cheetahWarn,
  cheetahWriteDirectly,
  cheetahWriteMethod,
  cheetahWriteTranslation,
  cheetahYielded,
} from './intrinsics.js';
export type { TemplateClass } from './link.js';
export type { CompiledOptions } from './program.js';
export {
  cheetahClass,
  cheetahDefaultClass,
  cheetahOptions,
  cheetahRunIfMain,
} from './program.js';
export type { CheetahTemplate } from './template.js';
