-- Format 3: prices, and the files that were uploaded to the server. It only adds tables.

CREATE TABLE prices (  -- a plan without a row here has only its cost
  plan_id        INTEGER PRIMARY KEY REFERENCES plans ON DELETE CASCADE,
  per_part       REAL NOT NULL,
  low            REAL NOT NULL,
  high           REAL,           -- none for an incomplete plan
  before_minimum REAL NOT NULL,
  minimum_order  REAL NOT NULL,
  each_part      REAL NOT NULL,  -- what one more part adds
  once           REAL NOT NULL   -- what the batch pays once
);

CREATE TABLE price_groups (
  plan_id INTEGER NOT NULL REFERENCES prices ON DELETE CASCADE,
  number  INTEGER NOT NULL,
  name    TEXT NOT NULL,
  cost    REAL NOT NULL,
  amount  REAL NOT NULL,
  PRIMARY KEY (plan_id, number)
) WITHOUT ROWID;

CREATE TABLE price_drivers (
  plan_id INTEGER NOT NULL REFERENCES prices ON DELETE CASCADE,
  number  INTEGER NOT NULL,
  what    TEXT NOT NULL,
  amount  REAL NOT NULL,
  change  TEXT NOT NULL,
  saving  REAL NOT NULL,
  faces   TEXT NOT NULL,  -- a JSON list
  PRIMARY KEY (plan_id, number)
) WITHOUT ROWID;

CREATE TABLE break_prices (
  plan_id  INTEGER NOT NULL,
  quantity INTEGER NOT NULL,
  per_part REAL NOT NULL,
  PRIMARY KEY (plan_id, quantity),
  FOREIGN KEY (plan_id, quantity) REFERENCES price_breaks ON DELETE CASCADE
) WITHOUT ROWID;

CREATE TABLE uploads (  -- so that a part can be planned again; deleting a row loses nothing else
  content_hash TEXT PRIMARY KEY,
  data         BLOB NOT NULL  -- zlib
);
