-- The user's tables and views: whether each is found without its schema's name, and whether LOCK
-- takes it. One that the role cannot read is another's, unless it is on the role's search path.
SELECT n.nspname::text, c.relname::text, pg_table_is_visible(c.oid),
  c.relkind IN ('r', 'p', 'v') AND has_table_privilege(c.oid, 'SELECT')
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f')
  AND n.nspname <> 'information_schema' AND n.nspname NOT LIKE 'pg\_%'
  AND (has_schema_privilege(n.oid, 'USAGE') AND has_any_column_privilege(c.oid, 'SELECT')
    OR pg_table_is_visible(c.oid)
    OR quote_ident(n.nspname) = ANY (regexp_split_to_array(current_setting('search_path'), ', *')))
ORDER BY 1, 2
