-- What has the name $1 in the schema that a new table would go to, as it is spelt or else as
-- PostgreSQL reads it without quotes: its name, its kind, and whether the role may replace its rows.
SELECT c.relname::text, c.relkind::text,
  has_table_privilege(c.oid, 'DELETE') AND has_any_column_privilege(c.oid, 'INSERT')
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
WHERE c.relname IN ($1::text::name, $2::text::name) AND n.nspname = current_schema()
ORDER BY c.relname = $1::text::name DESC
LIMIT 1
