/** A message for the user, shown once. */
export interface Flash {
  readonly message: string;
  /** Such as `'info'` or `'error'`; the application's own choice. */
  readonly kind: string;
}

/** Messages that no page shows would otherwise accumulate. */
const MAX_FLASH_COUNT = 20;

export function addFlash(flashes: Flash[], flash: Flash): void {
  if (flashes.push(flash) > MAX_FLASH_COUNT) flashes.shift();
}
