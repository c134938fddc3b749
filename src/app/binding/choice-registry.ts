import type { ChoiceRecorder } from '../../languages/albatross/runtime/scope.js';

/** Maps the texts that options, radio buttons and checkboxes submit to the values that they were rendered from. */
export abstract class ChoiceRegistry implements ChoiceRecorder {
  /** The key `null` has the options of the select that is being rendered. */
  readonly #valuesByName = new Map<string | null, Map<string, unknown>>();

  abstract register(name: string | null, value: unknown, text: string): string;

  abstract getComparisonKey(value: unknown): string | undefined;

  /** Assigns the options that were rendered last to the select `name`. */
  closeSelect(name: string): void {
    const options = this.#valuesByName.get(null);
    if (!options) return;
    this.#valuesByName.delete(null);
    const earlier = this.#valuesByName.get(name);
    this.#valuesByName.set(name, earlier ? new Map([...earlier, ...options]) : options);
  }

  /** Returns the values of the control `name`, by submitted text. A text without an entry is its own value. */
  getValues(name: string | null): Map<string, unknown> {
    return this.#valuesByName.getOrInsertComputed(name, () => new Map());
  }

  clear(): void {
    this.#valuesByName.clear();
  }
}
