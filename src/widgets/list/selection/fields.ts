// The names of the fields that a list with bulk actions submits.

/** A button whose value is another URL of the list. */
export const NAVIGATION_FIELD = '__albnavigate__';
/**
 * The Filter button, whose value is a JSON array of the list's page key and its filter keys. Followed by one of those
 * keys, it names a filter's control.
 */
export const FILTER_FIELD = '__albfilter__';
/** A hidden input whose value is the name of a list that has its checkboxes in the form. */
export const LIST_FIELD = '__alblist__';
/** The value of the button that confirms an action. */
export const CONFIRMED = 'confirmed';

/** Returns the name of the checkboxes for the rows, the page or all matching rows, or of the Clear button. */
export const getFieldName = (kind: 'row' | 'page' | 'matching' | 'clear', listName: string): string =>
  `__alb${kind}__${listName}`;

/** The page's action receives the list's name as its argument. */
export const getActionButtonName = (actionName: string, listName: string): string => `${actionName}:${listName}`;
