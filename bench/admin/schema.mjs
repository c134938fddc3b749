// What all three admins show. Names are those of Chinook for PostgreSQL, which `createNames` converts for SQLite.

export const PAGE_SIZE = 25;
export const USER = { email: 'ida@example.com', password: 'correct horse battery staple' };
/** By table: the column that is its title. */
export const LOOKUP_TABLES = { album: 'title', genre: 'name', media_type: 'name' };
/** Copies of `track`, by their row count. */
export const GENERATED_TABLES = { small_track: 10_000, large_track: 1_000_000 };
export const LIST_COLUMNS = ['track_id', 'name', 'album_id', 'genre_id', 'composer', 'unit_price'];
export const DATA_COLUMNS = [
  'name',
  'album_id',
  'media_type_id',
  'genre_id',
  'composer',
  'milliseconds',
  'bytes',
  'unit_price',
];

export const isPostgres = (source) => source.startsWith('postgres:');

export const createNames = (source) => (name) =>
  isPostgres(source) ? name : name.replace(/(?:^|_)(.)/g, (_, letter) => letter.toUpperCase());
