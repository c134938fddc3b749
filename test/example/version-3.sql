-- A database of version 3: version-1.sql, as the booking desk migrated it.
BEGIN TRANSACTION;
CREATE TABLE albatross_identities (
  issuer text NOT NULL,
  subject text NOT NULL,
  user_id text NOT NULL,
  PRIMARY KEY (issuer, subject),
  UNIQUE (user_id, issuer)
);
CREATE TABLE albatross_migrations (
  name text PRIMARY KEY,
  version integer NOT NULL
);
INSERT INTO "albatross_migrations" VALUES('auth',1);
CREATE TABLE albatross_rate_limits (
  key text NOT NULL PRIMARY KEY,
  points integer NOT NULL,
  expires_at bigint NOT NULL
);
CREATE TABLE albatross_tokens (
  token_hash text NOT NULL PRIMARY KEY,
  user_id text NOT NULL,
  stamp text NOT NULL,
  expires_at bigint NOT NULL
);
CREATE TABLE albatross_users (
  id text NOT NULL PRIMARY KEY,
  email text NOT NULL UNIQUE,
  name text NOT NULL,
  roles text NOT NULL,
  password_hash text,
  session_version text NOT NULL,
  is_disabled boolean NOT NULL
);
INSERT INTO "albatross_users" VALUES('reception','reception@example.com','Reception','["manager"]','scrypt:70E95503499775B66C12AB7F56D6D5D2:E343F04B56840B8AD91F4F3273A1D9C89602F2DF4AB7DF6F6AAF0F8ED7170C12','DAFA547554E23654CBF8A90803DD7A8F',0);
CREATE TABLE attachments (
    id TEXT PRIMARY KEY, filename TEXT NOT NULL, content BLOB NOT NULL, added TEXT NOT NULL DEFAULT CURRENT_DATE
  , bookingId TEXT REFERENCES bookings ON DELETE CASCADE);
INSERT INTO "attachments" VALUES('587dd5b9-571f-4dc2-a490-51c4fc67c654','agenda.txt',X'312E20546561','2026-12-24','kept');
CREATE TABLE bookings (
    id TEXT PRIMARY KEY, roomId TEXT NOT NULL REFERENCES rooms,
    day TEXT NOT NULL, starts TEXT NOT NULL, ends TEXT NOT NULL, people INTEGER NOT NULL,
    title TEXT NOT NULL, notes TEXT NOT NULL, version INTEGER NOT NULL DEFAULT 1, costCentre INTEGER REFERENCES costCentres, owner TEXT REFERENCES albatross_users);
INSERT INTO "bookings" VALUES('kept','Gannet','2999-01-04','09:00','10:00',4,'From before','Bring tea',1,NULL,'reception');
CREATE TABLE buildings (name TEXT PRIMARY KEY);
INSERT INTO "buildings" VALUES('Harbour House');
CREATE TABLE costCentres (code INTEGER PRIMARY KEY, name TEXT NOT NULL);
CREATE TABLE rooms (
    id TEXT PRIMARY KEY, building TEXT NOT NULL REFERENCES buildings, name TEXT NOT NULL, seats INTEGER NOT NULL,
    hasScreen INTEGER NOT NULL, isRetired INTEGER NOT NULL DEFAULT 0
  , rate TEXT NOT NULL DEFAULT '0.00');
INSERT INTO "rooms" VALUES('Gannet','Harbour House','Gannet',8,1,0,'0.00');
CREATE INDEX bookingsByTime ON bookings (day, starts);
CREATE INDEX attachmentsByBooking ON attachments (bookingId);
COMMIT;
PRAGMA user_version = 3;
