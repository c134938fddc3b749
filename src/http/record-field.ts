/** The hidden field that holds a form's sealed record. */
export const RECORD_FIELD = '__albform__';

/** Names a form's passwords unencrypted, so that they are withheld even when its record cannot be read. */
export const PASSWORDS_FIELD = '__albpasswords__';

/** The browser script adds this to ask for a receipt. A submission is the same with and without it. */
export const RECEIPT_FIELD = '__albreceipt__';
