/** Names may come from data, so the count is bounded. Others are loaded in the usual way. */
const MAX_NAME_COUNT = 16;

/**
 * The templates that one file includes, where files are never reloaded. Searching a few names takes a fraction of the
 * time of the loader's own cache.
 */
export class IncludeCache<Template> {
  readonly #names: string[] = [];
  readonly #templates: Template[] = [];

  get(name: string): Template | undefined {
    const names = this.#names;
    for (let index = 0; index < names.length; index++) if (names[index] === name) return this.#templates[index];
    return undefined;
  }

  set(name: string, template: Template): void {
    if (this.#names.length === MAX_NAME_COUNT) return;
    this.#names.push(name);
    this.#templates.push(template);
  }
}
