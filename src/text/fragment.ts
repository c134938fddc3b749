import { Markup } from './markup.js';

/** A place in HTML, named as the escaping pass names it. Element text is `''`. */
export type Place = string;

/** Text that a template rendered for one place. It is written there as it is; elsewhere it is escaped again. */
export class Fragment extends Markup {
  readonly #place: Place;

  constructor(text: string, place: Place) {
    super(text);
    this.#place = place;
  }

  /** Other trusted markup is taken to be made for element text. */
  static placeOf(markup: Markup): Place {
    return #place in markup ? markup.#place : '';
  }
}
