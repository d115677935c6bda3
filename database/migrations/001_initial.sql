-- Format 1. A released migration is never edited: a change is a new file, listed in schema.cpp.
-- A face is named by its entity number in the STEP file. docs/database.md describes the tables.

CREATE TABLE parts (
  id            INTEGER PRIMARY KEY,
  content_hash  TEXT NOT NULL,     -- of the file's bytes
  solid         INTEGER NOT NULL,  -- which of the file's distinct solids, from 1
  features_hash TEXT NOT NULL,     -- of what was recognised: another model or other labels give another row
  name          TEXT NOT NULL,
  instances     INTEGER NOT NULL,
  volume_mm3    REAL NOT NULL,
  area_mm2      REAL NOT NULL,
  UNIQUE (content_hash, solid, features_hash)
);

CREATE TABLE meshes (
  part_id INTEGER PRIMARY KEY REFERENCES parts ON DELETE CASCADE,
  data    BLOB NOT NULL
);

CREATE TABLE stock (
  part_id INTEGER NOT NULL REFERENCES parts ON DELETE CASCADE,
  kind    TEXT NOT NULL CHECK (kind IN ('min', 'max')),
  x_mm REAL NOT NULL, y_mm REAL NOT NULL, z_mm REAL NOT NULL,
  PRIMARY KEY (part_id, kind)
) WITHOUT ROWID;

CREATE TABLE patterns (
  id      INTEGER PRIMARY KEY,
  part_id INTEGER NOT NULL REFERENCES parts ON DELETE CASCADE,
  kind    TEXT NOT NULL
);
CREATE INDEX patterns_by_part ON patterns (part_id);

CREATE TABLE pattern_dimensions (
  pattern_id INTEGER NOT NULL REFERENCES patterns ON DELETE CASCADE,
  name       TEXT NOT NULL,
  value      REAL NOT NULL,
  PRIMARY KEY (pattern_id, name)
) WITHOUT ROWID;

CREATE TABLE features (
  id          INTEGER PRIMARY KEY,
  part_id     INTEGER NOT NULL REFERENCES parts ON DELETE CASCADE,
  number      INTEGER NOT NULL,  -- the feature's id in the JSON
  class       TEXT NOT NULL,
  confidence  REAL NOT NULL,
  x_mm REAL NOT NULL, y_mm REAL NOT NULL, z_mm REAL NOT NULL,
  axis_x REAL NOT NULL, axis_y REAL NOT NULL, axis_z REAL NOT NULL,
  orientation TEXT NOT NULL,
  tilt_deg    REAL NOT NULL,
  volume_mm3  REAL NOT NULL,
  area_mm2    REAL NOT NULL,
  pattern_id  INTEGER REFERENCES patterns,
  UNIQUE (part_id, number)
);
CREATE INDEX features_by_class ON features (class);
CREATE INDEX features_by_pattern ON features (pattern_id) WHERE pattern_id IS NOT NULL;

CREATE TABLE dimensions (
  feature_id INTEGER NOT NULL REFERENCES features ON DELETE CASCADE,
  name       TEXT NOT NULL,
  value      REAL NOT NULL,
  unit       TEXT NOT NULL GENERATED ALWAYS AS (CASE WHEN name LIKE '%angle' THEN 'deg' WHEN name = 'area' THEN 'mm2' ELSE 'mm' END),
  PRIMARY KEY (feature_id, name)
) WITHOUT ROWID;

CREATE TABLE faces (
  part_id    INTEGER NOT NULL REFERENCES parts ON DELETE CASCADE,
  face       INTEGER NOT NULL,
  class      TEXT NOT NULL,
  feature_id INTEGER REFERENCES features,
  is_bottom  INTEGER NOT NULL,
  PRIMARY KEY (part_id, face)
) WITHOUT ROWID;
CREATE INDEX faces_by_feature ON faces (feature_id);

CREATE TABLE tolerances (
  id       INTEGER PRIMARY KEY,
  part_id  INTEGER NOT NULL REFERENCES parts ON DELETE CASCADE,
  type     TEXT NOT NULL,  -- dimension, geometric or datum
  kind     TEXT NOT NULL,
  unit     TEXT NOT NULL,
  nominal REAL, lower REAL, upper REAL, zone REAL,
  fit      TEXT,
  datums   TEXT            -- in order, such as A|B|C
);
CREATE INDEX tolerances_by_part ON tolerances (part_id);

CREATE TABLE tolerance_faces (
  tolerance_id INTEGER NOT NULL REFERENCES tolerances ON DELETE CASCADE,
  face         INTEGER NOT NULL,
  PRIMARY KEY (tolerance_id, face)
) WITHOUT ROWID;

CREATE TABLE shops (
  id        INTEGER PRIMARY KEY,
  hash      TEXT NOT NULL UNIQUE,  -- of the built-in shop and the user's file together
  overrides TEXT NOT NULL          -- the user's file; empty for the built-in shop
);

CREATE TABLE plans (
  id                INTEGER PRIMARY KEY AUTOINCREMENT,
  part_id           INTEGER NOT NULL REFERENCES parts,
  shop_id           INTEGER NOT NULL REFERENCES shops,
  file              TEXT NOT NULL,
  job_hash          TEXT NOT NULL,  -- of the file, shop, model, version and options
  created_at        TEXT NOT NULL,  -- UTC
  capp_version      TEXT NOT NULL,
  model             TEXT NOT NULL,
  options           TEXT NOT NULL,
  route             TEXT NOT NULL,
  material          TEXT NOT NULL,
  quantity          INTEGER NOT NULL,
  currency          TEXT NOT NULL,
  cost_per_part     REAL NOT NULL,
  minutes           REAL NOT NULL,
  part_kg           REAL NOT NULL,
  bought_kg         REAL NOT NULL,
  blank_shape       TEXT NOT NULL,
  blank_size_1_mm REAL NOT NULL, blank_size_2_mm REAL NOT NULL, blank_size_3_mm REAL,
  blank_volume_mm3  REAL NOT NULL,
  is_complete       INTEGER NOT NULL,
  leftover_mm3      REAL NOT NULL,
  gouge_mm3         REAL NOT NULL
);
CREATE INDEX plans_by_part ON plans (part_id);
CREATE INDEX plans_by_shop ON plans (shop_id);
CREATE INDEX plans_by_job ON plans (job_hash);
CREATE TRIGGER plans_never_change BEFORE UPDATE ON plans BEGIN SELECT RAISE(ABORT, 'a stored plan never changes'); END;

CREATE TABLE workpieces (
  plan_id INTEGER PRIMARY KEY REFERENCES plans ON DELETE CASCADE,
  data    BLOB NOT NULL
);

CREATE TABLE unmade_faces (
  plan_id INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE,
  face    INTEGER NOT NULL,
  PRIMARY KEY (plan_id, face)
) WITHOUT ROWID;

CREATE TABLE setups (
  plan_id             INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE,
  number              INTEGER NOT NULL,
  machine             TEXT NOT NULL,
  workholding         TEXT NOT NULL,
  grips               TEXT NOT NULL,
  minutes             REAL NOT NULL,  -- for each part
  preparation_minutes REAL NOT NULL,  -- once for the batch
  PRIMARY KEY (plan_id, number)
) WITHOUT ROWID;

CREATE TABLE held_faces (
  plan_id INTEGER NOT NULL,
  setup   INTEGER NOT NULL,
  face    INTEGER NOT NULL,
  PRIMARY KEY (plan_id, setup, face),
  FOREIGN KEY (plan_id, setup) REFERENCES setups ON DELETE CASCADE
) WITHOUT ROWID;

CREATE TABLE tools (
  id          INTEGER PRIMARY KEY,
  name        TEXT NOT NULL,
  type        TEXT NOT NULL,
  diameter_mm REAL NOT NULL,
  reach_mm    REAL NOT NULL,
  undercuts   INTEGER NOT NULL,
  to_buy      INTEGER NOT NULL,
  UNIQUE (name, type, diameter_mm, reach_mm, undercuts, to_buy)
);

CREATE TABLE operations (
  id          INTEGER PRIMARY KEY,
  plan_id     INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE,
  number      INTEGER NOT NULL,
  setup       INTEGER NOT NULL,
  process     TEXT NOT NULL,
  kind        TEXT NOT NULL,
  reason      TEXT NOT NULL,
  tool_id     INTEGER NOT NULL REFERENCES tools,
  direction_x REAL NOT NULL, direction_y REAL NOT NULL, direction_z REAL NOT NULL,
  spindle_rpm REAL NOT NULL,
  feed_mm_min REAL NOT NULL,
  path_mm     REAL NOT NULL,
  volume_mm3  REAL NOT NULL,
  minutes     REAL NOT NULL,
  time_factor REAL NOT NULL,  -- the calibration that minutes includes
  UNIQUE (plan_id, number),
  FOREIGN KEY (plan_id, setup) REFERENCES setups ON DELETE CASCADE
);
CREATE INDEX operations_by_tool ON operations (tool_id);

CREATE TABLE operation_features (
  operation_id INTEGER NOT NULL REFERENCES operations ON DELETE CASCADE,
  feature_id   INTEGER NOT NULL REFERENCES features,
  PRIMARY KEY (operation_id, feature_id)
) WITHOUT ROWID;
CREATE INDEX operations_by_feature ON operation_features (feature_id);

CREATE TABLE operation_faces (
  operation_id INTEGER NOT NULL REFERENCES operations ON DELETE CASCADE,
  face         INTEGER NOT NULL,
  PRIMARY KEY (operation_id, face)
) WITHOUT ROWID;

CREATE TABLE alternatives (
  plan_id             INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE,
  number              INTEGER NOT NULL,
  route               TEXT NOT NULL,
  cost_per_part       REAL,
  minutes             REAL,
  bought_kg           REAL,
  buy_to_fly          REAL,
  break_even_quantity INTEGER,
  rejected            TEXT,
  PRIMARY KEY (plan_id, number)
) WITHOUT ROWID;

CREATE TABLE price_breaks (
  plan_id       INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE,
  quantity      INTEGER NOT NULL,
  route         TEXT NOT NULL,
  cost_per_part REAL NOT NULL,
  PRIMARY KEY (plan_id, quantity)
) WITHOUT ROWID;

CREATE TABLE warnings (
  id      INTEGER PRIMARY KEY,
  plan_id INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE,
  code    TEXT NOT NULL,
  message TEXT NOT NULL
);
CREATE INDEX warnings_by_plan ON warnings (plan_id);

CREATE TABLE warning_faces (
  warning_id INTEGER NOT NULL REFERENCES warnings ON DELETE CASCADE,
  face       INTEGER NOT NULL,
  PRIMARY KEY (warning_id, face)
) WITHOUT ROWID;

CREATE TABLE cost_lines (
  plan_id    INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE,
  number     INTEGER NOT NULL,
  item       TEXT NOT NULL,
  quantity   REAL NOT NULL,
  unit       TEXT NOT NULL,
  rate       REAL NOT NULL,
  is_one_off INTEGER NOT NULL,
  amount     REAL NOT NULL,  -- for each part
  PRIMARY KEY (plan_id, number)
) WITHOUT ROWID;

CREATE VIEW routing_sheet AS
SELECT o.plan_id, p.name AS part, o.setup, s.machine, s.workholding, o.number, o.kind, t.name AS tool,
       o.spindle_rpm, o.feed_mm_min, o.minutes, o.reason
FROM operations o
JOIN setups s ON s.plan_id = o.plan_id AND s.number = o.setup
JOIN tools t ON t.id = o.tool_id
JOIN plans l ON l.id = o.plan_id
JOIN parts p ON p.id = l.part_id
ORDER BY o.plan_id, o.number;

CREATE VIEW tool_list AS
SELECT o.plan_id, t.name AS tool, t.type, t.diameter_mm, t.reach_mm, t.to_buy, count(*) AS operations, sum(o.minutes) AS minutes
FROM operations o JOIN tools t ON t.id = o.tool_id
WHERE o.process <> 'other'
GROUP BY o.plan_id, t.id;

CREATE VIEW cost_summary AS
SELECT l.id AS plan_id, p.name AS part, l.route, l.material, l.quantity, l.currency, l.cost_per_part,
       total(c.amount) FILTER (WHERE NOT c.is_one_off) AS recurring_per_part,
       total(c.quantity * c.rate) FILTER (WHERE c.is_one_off) AS one_off_per_batch,
       l.cost_per_part * l.quantity AS cost_per_batch
FROM plans l JOIN parts p ON p.id = l.part_id LEFT JOIN cost_lines c ON c.plan_id = l.id
GROUP BY l.id;
