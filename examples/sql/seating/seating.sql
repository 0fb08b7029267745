-- Seats guests at tables. No table is overfull, feuds are kept apart, and couples together.

CREATE TABLE seat (
  guest    TEXT    PRIMARY KEY REFERENCES guest (name),
  table_no INTEGER NOT NULL    REFERENCES dining_table (no)
);

CREATE ASSERTION everyone_sits CHECK (NOT EXISTS (
  SELECT * FROM guest g WHERE g.name NOT IN (SELECT guest FROM seat)));

CREATE ASSERTION keep_apart CHECK (NOT EXISTS (
  SELECT * FROM feud f JOIN seat a ON a.guest = f.one JOIN seat b ON b.guest = f.other
  WHERE a.table_no = b.table_no));

-- A guest who comes alone has NULL for a partner, and so joins no row.
CREATE ASSERTION keep_together CHECK (NOT EXISTS (
  SELECT * FROM guest g JOIN seat a ON a.guest = g.name JOIN seat b ON b.guest = g.partner
  WHERE a.table_no <> b.table_no));

CREATE ASSERTION fits CHECK (NOT EXISTS (
  SELECT t.no FROM dining_table t JOIN seat s ON s.table_no = t.no
  GROUP BY t.no, t.chairs HAVING COUNT(*) > t.chairs));
