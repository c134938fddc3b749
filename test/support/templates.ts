import { compile } from 'albatross-ts';

export const render = (source, data = {}, options = {}) => compile(source, options).render(data);

/** What `action` throws. It is a failure if it throws nothing. */
export function captureError(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('no error was thrown');
}

export async function collect(pieces) {
  const collected = [];
  for await (const piece of pieces) collected.push(piece);
  return collected;
}
