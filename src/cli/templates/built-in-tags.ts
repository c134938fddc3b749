import { formsPlugin } from '../../forms/plugin.js';
import type { TagClass } from '../../template/tags.js';
import { themePlugin } from '../../theme/plugin.js';
import { widgetsPlugin } from '../../widgets/plugin.js';

/** The custom tags of this package. The commands know them without being told. */
export const BUILT_IN_TAGS: readonly TagClass[] = [formsPlugin, widgetsPlugin, themePlugin].flatMap(
  ({ tags = [] }) => tags,
);
