import { AlbatrossError, ApplicationError, messageOf } from '../errors/classes.js';
import { TemplateError } from '../errors/template-error.js';
import type { CustomTags } from '../languages/albatross/host.js';
import type { TagChild, TagEntry } from '../languages/albatross/runtime/manifest.js';
import type { CustomTagShape } from '../languages/albatross/syntax/lowering.js';
import { modeOf } from '../render/mode.js';
import type { Routine, Unit } from '../render/unit.js';
import type { TemplateContext } from './context.js';
import { SCOPE } from './private-keys.js';
import { EnclosingTag, type Renderable, type Tag, type TagClass, Text } from './tags.js';

function shapeOfClass({ prototype }: TagClass): CustomTagShape {
  const takesChildren = prototype instanceof EnclosingTag && prototype.append !== EnclosingTag.prototype.append;
  return { hasContent: prototype instanceof EnclosingTag, takesChildren };
}

/** Content that holds standard tags. It runs for the place, and with the macro arguments, of the running custom tag. */
function compiledContent(routine: Routine): Renderable {
  const run = (ctx: TemplateContext, awaits: boolean): unknown => {
    const scope = ctx[SCOPE];
    return routine.in(modeOf(scope.tagSite?.place ?? '', awaits))(scope, '', scope.tagSite?.expansion);
  };
  return {
    toHtml: (ctx) => ctx.writeContent(run(ctx, false) as string),
    toHtmlAsync: async (ctx) => ctx.writeContent((await run(ctx, true)) as string),
  };
}

/** The classes that are registered for `alx-` tags. */
export class TagClasses implements CustomTags {
  readonly #classes = new Map<string, TagClass>();
  #loadDefaults: (() => readonly TagClass[]) | undefined;

  /** `loadDefaults` is called at the first lookup. Its classes apply to the names that are not registered. */
  constructor(loadDefaults?: () => readonly TagClass[]) {
    this.#loadDefaults = loadDefaults;
  }

  #getClasses(): ReadonlyMap<string, TagClass> {
    for (const type of this.#loadDefaults?.() ?? []) if (!this.#classes.has(type.name)) this.register(type);
    this.#loadDefaults = undefined;
    return this.#classes;
  }

  register(type: TagClass): void {
    if (!/^alx-\w+$/i.test(type.name)) {
      const rule = `give it \`static name = 'alx-…'\`, with letters, digits and "_" after the dash`;
      throw new ApplicationError('bad-argument', `"${type.name}" cannot be the name of a tag class; ${rule}`);
    }
    this.#classes.set(type.name.toLowerCase(), type);
  }

  get(name: string): TagClass | undefined {
    return this.#getClasses().get(name);
  }

  shapes(): Map<string, CustomTagShape> {
    return new Map(Array.from(this.#getClasses(), ([name, type]) => [name, shapeOfClass(type)]));
  }

  build(unit: Unit, entries: readonly TagEntry[], ctx: TemplateContext): Tag[] {
    const { source, routines } = unit;
    const tags: Tag[] = [];
    const pieceFor = (child: TagChild): Renderable => {
      if ('text' in child) return new Text(child.text);
      return 'tag' in child ? (tags[child.tag] as Tag) : compiledContent(routines[child.routine] as Routine);
    };
    for (const { name, at, attributes, children } of entries) {
      const Type = this.get(name);
      if (!Type) throw new TemplateError('unknown-tag', `<${name}> has no registered class`, source.position(at));
      try {
        const tag = new Type(ctx, source.filename, source.lineOf(at), Object.fromEntries(attributes));
        if (tag instanceof EnclosingTag) for (const child of children) tag.append(pieceFor(child));
        tags.push(tag);
      } catch (error) {
        const code = error instanceof AlbatrossError ? error.code : 'bad-attribute';
        throw new TemplateError(code, messageOf(error), source.position(at), { cause: error });
      }
    }
    return tags;
  }
}
