// What the combobox's script and the server exchange. It imports nothing, since the script includes it.

/** An option that the user chose. The server runs the search for `query` again, and accepts only one of its results. */
export type Pick = readonly [query: string, token: string, label: string];

/** The JSON in a lookup's choice input: what the user has done since the page was rendered. */
export interface Choice {
  picks: Pick[];
  /** Set if the user accepted the text before its results arrived: the index of a result, or -1 for the exact or only match. */
  acceptedIndex?: number | undefined;
  /** The controls that the user has edited since, and that `onSelect` must therefore not overwrite. */
  editedNames: string[];
}

export interface SearchResponse {
  readonly options: readonly (readonly [token: string, label: string])[];
  /** The index of the exact or only match, or -1. */
  readonly matchIndex: number;
  readonly status: string;
}

/** The field of a search request that has the text. */
export const SEARCH_TEXT_FIELD = 'text';

const isPick = (pick: unknown): pick is Pick =>
  Array.isArray(pick) && pick.length === 3 && pick.every((part) => typeof part === 'string');

/** Returns undefined for an empty or malformed `text`. */
export function parseChoice(text: string): Choice | undefined {
  try {
    const { picks, acceptedIndex, editedNames } = JSON.parse(text);
    return {
      picks: picks.filter(isPick),
      acceptedIndex: Number.isInteger(acceptedIndex) ? acceptedIndex : undefined,
      editedNames: editedNames.map(String),
    };
  } catch {
    return undefined;
  }
}
