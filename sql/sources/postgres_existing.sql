-- What has the name $1 in the schema that a new table would go to: whether it is a table, and
-- its columns as they would be declared.
SELECT c.relkind IN ('r', 'p'), array(
  SELECT a.attname || ' ' || format_type(a.atttypid, a.atttypmod)
  FROM pg_attribute a WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
  ORDER BY a.attnum)
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
WHERE c.relname = $1::text AND n.nspname = current_schema()
