-- Tables in the styles of well-known sample databases and ORMs.

-- Names with spaces, in varying case.
CREATE TABLE [Orders] ([OrderID] INTEGER PRIMARY KEY AUTOINCREMENT, [Ship Name] NVARCHAR(40), [Shipped] DATE, [Logo] BLOB);
CREATE TABLE `Products` (`Code` TEXT PRIMARY KEY, `Bar Code` TEXT UNIQUE, `Group` TEXT, `Price` MONEY) WITHOUT ROWID;
CREATE TABLE "Order Details" (
  "OrderID" INTEGER NOT NULL REFERENCES orders ON DELETE CASCADE,
  "Bar Code" TEXT NOT NULL,
  "Unit Price" NUMERIC(10, 2) NOT NULL DEFAULT 0,
  "Quantity" SMALLINT NOT NULL DEFAULT (1) /* CHECK (ignored) */,
  "Total" REAL GENERATED ALWAYS AS ("Unit Price" * "Quantity"),
  PRIMARY KEY ("Bar Code", "OrderID"),
  FOREIGN KEY ("bar code") REFERENCES PRODUCTS ("BAR CODE"),
  CHECK ([Quantity]>(0)),
  CONSTRAINT "price limit" CHECK ("Unit Price" * Quantity < 1000)
);
INSERT INTO Orders VALUES (1, 'Ida', '2016-07-04 10:30:00.000', x'0001');
INSERT INTO Products VALUES ('a', '400', 'tea', 1.5);
CREATE VIEW "Order Totals" AS SELECT OrderID, sum(Total) AS total, max(9007199254740993) AS big FROM Orders LEFT JOIN "Order Details" USING (OrderID);

-- A film rental shop.
CREATE TABLE film (
  film_id INT NOT NULL PRIMARY KEY,
  description BLOB SUB_TYPE TEXT DEFAULT NULL,
  rating VARCHAR(10) DEFAULT 'G',
  sequel_id INT REFERENCES film (film_id) ON DELETE SET NULL,
  length INT CHECK (length BETWEEN 1 AND 500), -- Minutes, usually.
  last_update TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP,
  CONSTRAINT CHECK_rating CHECK (rating in ('G', 'PG', 'it''s'))
);
CREATE TRIGGER film_guard BEFORE INSERT ON film WHEN new.film_id = 13 BEGIN SELECT RAISE(ABORT, 'Pick another number'); END;

-- Django.
CREATE TABLE "shop_item" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "is_active" bool NOT NULL DEFAULT 1,
  "stock" integer unsigned NULL CHECK ("stock" >= 0), "weight" decimal NULL, "token" char(32) NULL,
  "extra" text NULL CHECK ((JSON_VALID("extra") OR "extra" IS NULL)), "opens" time NULL);

-- Rails.
CREATE TABLE "users" ("id" integer PRIMARY KEY NOT NULL, "email" varchar NOT NULL, "team" varchar, "handle" varchar,
  "admin" boolean DEFAULT 'f', "deleted_at" datetime(6), "settings" json);
CREATE UNIQUE INDEX "index_users_on_email" ON "users" (team, lower("email")) WHERE deleted_at IS NULL;
CREATE UNIQUE INDEX "index_users_on_handle" ON "users" ("handle") WHERE deleted_at IS NULL;
INSERT INTO users VALUES (1, 'ida@example.com', 'a', 'ida', 't', NULL, '{}');

-- Prisma.
CREATE TABLE "Post" ("id" TEXT NOT NULL PRIMARY KEY, "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP, "meta" JSONB);
CREATE TABLE "_PostToUser" ("A" TEXT NOT NULL REFERENCES "Post" ("id"), "B" INTEGER NOT NULL REFERENCES "users" ("id"));
CREATE UNIQUE INDEX "_PostToUser_AB_unique" ON "_PostToUser" ("A", "B");
INSERT INTO Post VALUES ('c1', 1775212200123, NULL);

-- SQLite's own features, and damaged definitions.
CREATE TABLE strict_table (id INTEGER PRIMARY KEY DESC, amount INT, anything ANY) STRICT;
CREATE TABLE untyped (id PRIMARY KEY, label, ratio, mixed, empty, shape POINT, code STRING);
INSERT INTO untyped VALUES (1, 'a', 1, 1, NULL, NULL, NULL), (2, 'b', 1.5, x'ff', NULL, NULL, NULL);
CREATE TABLE orphan (id INTEGER PRIMARY KEY, a REFERENCES missing (id), b REFERENCES Products ("Group"), c REFERENCES "_PostToUser");
CREATE VIEW broken AS SELECT * FROM missing;
CREATE VIRTUAL TABLE search USING fts5(body);
