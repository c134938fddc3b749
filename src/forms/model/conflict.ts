export const CHOICES = ['mine', 'theirs'] as const;
export type Choice = (typeof CHOICES)[number];

/** Two versions of a field or a row. Nothing is saved until the user has chosen one. Its properties are a stored format. */
export interface Conflict {
  /** Sent with the choice, so that a choice made on an older page never applies to a newer version. */
  readonly token: string;
  /** For a field: the other user's value. */
  readonly value?: unknown;
  /** Set if `value` is a schema's output, which must not be transformed again. */
  readonly isOutput?: true;
  /** Describes the other user's version, where the field cannot contain it. */
  readonly text?: string;
  /** For a row: the version in which it is removed. */
  readonly removedIn?: Choice;
  /** What the last submission selected. The next validation or merge applies it. */
  choice?: Choice | undefined;
}

export const formatChoice = ({ token }: Conflict, choice: Choice): string => `${choice}-${token}`;

export function receiveChoice(conflict: Conflict | undefined, sent: unknown): void {
  if (conflict) conflict.choice = CHOICES.find((choice) => sent === formatChoice(conflict, choice));
}

export const getConflictMessageName = ({ removedIn }: Conflict): 'rowGone' | 'changedElsewhere' =>
  removedIn ? 'rowGone' : 'changedElsewhere';
