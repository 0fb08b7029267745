-- Another table whose rows would change if those of the table $1, or of its partitions, were deleted.
WITH RECURSIVE own (id) AS (
  SELECT $1::text::regclass::oid
  UNION ALL
  SELECT c.oid FROM own JOIN pg_inherits i ON i.inhparent = own.id
    JOIN pg_class c ON c.oid = i.inhrelid AND c.relispartition)
SELECT k.conrelid::regclass::text
FROM pg_constraint k
WHERE k.contype = 'f' AND k.confdeltype IN ('c', 'n', 'd')
  AND k.confrelid IN (TABLE own) AND k.conrelid NOT IN (TABLE own)
LIMIT 1
