-- Lays cables so that every town is connected to the first, within a budget.

CREATE TABLE cable (
  one   TEXT,
  other TEXT,
  FOREIGN KEY (one, other) REFERENCES route (one, other)
);

CREATE VIEW link (a, b) AS SELECT one, other FROM cable UNION SELECT other, one FROM cable;

CREATE ASSERTION connected CHECK (NOT EXISTS (
  WITH RECURSIVE reached (name) AS (
    SELECT MIN(name) FROM town
    UNION
    SELECT link.b FROM reached JOIN link ON link.a = reached.name)
  SELECT name FROM town EXCEPT SELECT name FROM reached));

CREATE ASSERTION budget CHECK ((SELECT SUM(km) FROM cable JOIN route USING (one, other)) <= 60);
