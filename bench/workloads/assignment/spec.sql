-- The same problem as spec.idp.
CREATE TABLE assign (
  worker INTEGER,
  task   INTEGER PRIMARY KEY,
  FOREIGN KEY (worker, task) REFERENCES able (arg1, arg2)
);
CREATE ASSERTION all_assigned CHECK (NOT EXISTS (
  SELECT * FROM Task WHERE id NOT IN (SELECT task FROM assign)));
CREATE ASSERTION not_overworked CHECK (NOT EXISTS (
  SELECT worker FROM assign GROUP BY worker HAVING COUNT(*) > 3));
