/**
 * Names the control that a script asks for data, as a lookup does for its matches. Such a POST has the record of the
 * control's form and passes the guard, but takes no lock, binds nothing, runs no action and stores nothing.
 */
export const QUERY_FIELD = '__albquery__';

export const isControlQuery = (request: { getMethod(): string; hasField(name: string): boolean }): boolean =>
  request.getMethod() === 'POST' && request.hasField(QUERY_FIELD);
