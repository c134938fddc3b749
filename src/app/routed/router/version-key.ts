/** The key of the query that names a version of a page's state. The browser script imports it too. */
export const VERSION_KEY = '_v';

/** In the value of that key, it precedes the id of a receipt that the script asks for. */
export const RECEIPT_SEPARATOR = '~';
