/** What an Albatross template takes besides the options of every language. */
export interface AlbatrossOptions {
  /** What `<al-require feature>` may ask for. */
  readonly features?: readonly string[] | undefined;
}
