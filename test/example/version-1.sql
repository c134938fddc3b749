-- A database that the booking desk of release 0.1.0 wrote.
BEGIN TRANSACTION;
CREATE TABLE accounts (
    login TEXT PRIMARY KEY, name TEXT NOT NULL, isManager INTEGER NOT NULL, salt BLOB NOT NULL, hash BLOB NOT NULL
  );
INSERT INTO "accounts" VALUES('reception','Reception',1,X'70E95503499775B66C12AB7F56D6D5D2',X'E343F04B56840B8AD91F4F3273A1D9C89602F2DF4AB7DF6F6AAF0F8ED7170C12');
CREATE TABLE attachments (
    id TEXT PRIMARY KEY, filename TEXT NOT NULL, content BLOB NOT NULL, added TEXT NOT NULL DEFAULT CURRENT_DATE
  );
INSERT INTO "attachments" VALUES('587dd5b9-571f-4dc2-a490-51c4fc67c654','agenda.txt',X'312E20546561','2026-12-24');
CREATE TABLE bookings (
    id TEXT PRIMARY KEY, owner TEXT NOT NULL REFERENCES accounts, roomId TEXT NOT NULL REFERENCES rooms,
    day TEXT NOT NULL, starts TEXT NOT NULL, ends TEXT NOT NULL, people INTEGER NOT NULL,
    title TEXT NOT NULL, notes TEXT NOT NULL, attachmentId TEXT REFERENCES attachments
  );
INSERT INTO "bookings" VALUES('kept','reception','Gannet','2999-01-04','09:00','10:00',4,'From before','Bring tea','587dd5b9-571f-4dc2-a490-51c4fc67c654');
CREATE TABLE buildings (name TEXT PRIMARY KEY);
INSERT INTO "buildings" VALUES('Harbour House');
CREATE TABLE rooms (
    id TEXT PRIMARY KEY, building TEXT NOT NULL REFERENCES buildings, name TEXT NOT NULL, seats INTEGER NOT NULL,
    hasScreen INTEGER NOT NULL, isRetired INTEGER NOT NULL DEFAULT 0
  );
INSERT INTO "rooms" VALUES('Gannet','Harbour House','Gannet',8,1,0);
CREATE INDEX bookingsByTime ON bookings (day, starts);
COMMIT;
