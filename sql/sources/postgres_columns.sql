-- The columns of the table $2 in the schema $1, and whether each is in its primary key.
-- This takes no lock on the table, and needs no privilege.
SELECT a.attname::text, a.atttypid, a.atttypmod, EXISTS (
  SELECT FROM pg_constraint k
  WHERE k.conrelid = c.oid AND k.contype = 'p' AND a.attnum = ANY (k.conkey))
FROM pg_class c
  JOIN pg_namespace n ON n.oid = c.relnamespace
  JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
WHERE n.nspname = $1::text::name AND c.relname = $2::text::name
ORDER BY a.attnum
