// The template options that a program's source shows, so that nobody has to repeat them for the checker.
import { resolve } from 'node:path';
import type { TemplateOptions } from '../template/options.js';
import { EmptyTag, EnclosingTag, type TagClass } from '../template/tags.js';
import type { Application } from './typescript/application.js';

/** Each application's roots. */
export function templateFolders({ settings }: Application): string[][] {
  const groups = new Map(settings.map(({ folders }) => [folders.join('\n'), [...folders]]));
  return [...groups.values()].filter((folders) => folders.length > 0);
}

/** Classes that let the program's own tags be parsed. They are never run. `isClosed` tells whether one has content. */
function standInTags({ strings }: Application, isClosed: (name: string) => boolean): TagClass[] {
  return [...strings]
    .filter((name) => /^alx-\w+$/.test(name))
    .map((name) =>
      Object.defineProperty(class extends (isClosed(name) ? EnclosingTag : EmptyTag) {}, 'name', { value: name }),
    );
}

/** What `given` leaves open is taken from the program. */
export function withProgramOptions<Options extends TemplateOptions & { path: string[] }>(
  given: Options,
  application: Application,
  isClosed: (tag: string) => boolean,
): Options {
  const roots = given.path.map((root) => resolve(root));
  const { settings } = application;
  const own =
    settings.find(({ folders }) => folders.some((folder) => roots.includes(folder))) ??
    (settings.length === 1 ? settings[0] : undefined);
  const stated = Object.entries(given).filter(([, value]) => value !== undefined);
  return {
    ...own?.options,
    ...(Object.fromEntries(stated) as Options),
    tags: [...standInTags(application, isClosed), ...(given.tags ?? [])],
  };
}
