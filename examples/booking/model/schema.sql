-- A database runs the versions that it has not had yet. To change the tables, add one.

-- Version 1
CREATE TABLE IF NOT EXISTS accounts (
  login TEXT PRIMARY KEY, name TEXT NOT NULL, isManager INTEGER NOT NULL, salt BLOB NOT NULL, hash BLOB NOT NULL
);
CREATE TABLE IF NOT EXISTS buildings (name TEXT PRIMARY KEY);
CREATE TABLE IF NOT EXISTS rooms (
  id TEXT PRIMARY KEY, building TEXT NOT NULL REFERENCES buildings, name TEXT NOT NULL, seats INTEGER NOT NULL,
  hasScreen INTEGER NOT NULL, isRetired INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE IF NOT EXISTS attachments (
  id TEXT PRIMARY KEY, filename TEXT NOT NULL, content BLOB NOT NULL, added TEXT NOT NULL DEFAULT CURRENT_DATE
);
CREATE TABLE IF NOT EXISTS bookings (
  id TEXT PRIMARY KEY, owner TEXT NOT NULL REFERENCES accounts, roomId TEXT NOT NULL REFERENCES rooms,
  day TEXT NOT NULL, starts TEXT NOT NULL, ends TEXT NOT NULL, people INTEGER NOT NULL,
  title TEXT NOT NULL, notes TEXT NOT NULL, attachmentId TEXT REFERENCES attachments
);
CREATE INDEX IF NOT EXISTS bookingsByTime ON bookings (day, starts);

-- Version 2
CREATE TABLE costCentres (code INTEGER PRIMARY KEY, name TEXT NOT NULL);
ALTER TABLE rooms ADD rate TEXT NOT NULL DEFAULT '0.00';
ALTER TABLE bookings ADD version INTEGER NOT NULL DEFAULT 1;
ALTER TABLE bookings ADD costCentre INTEGER REFERENCES costCentres;
ALTER TABLE attachments ADD bookingId TEXT REFERENCES bookings ON DELETE CASCADE;
UPDATE attachments SET bookingId = (SELECT id FROM bookings WHERE attachmentId = attachments.id);
ALTER TABLE bookings DROP attachmentId;
CREATE INDEX attachmentsByBooking ON attachments (bookingId);

-- Version 3
-- The accounts move to the table of albatross-ts/auth. `sales` signs in as sales@example.com, with the same password.
INSERT INTO albatross_users (id, email, name, roles, password_hash, session_version, is_disabled)
  SELECT login, lower(iif(login LIKE '%@%', login, login || '@example.com')), name, iif(isManager, '["manager"]', '[]'),
         'scrypt:' || hex(salt) || ':' || hex(hash), hex(randomblob(16)), 0
  FROM accounts;
ALTER TABLE bookings RENAME owner TO login;
ALTER TABLE bookings ADD owner TEXT REFERENCES albatross_users;
UPDATE bookings SET owner = login;
ALTER TABLE bookings DROP login;
DROP TABLE accounts;
