-- Every table and view of every attached database.
SELECT database_name, schema_name, table_name, 'table' AS kind FROM duckdb_tables()
UNION ALL
SELECT database_name, schema_name, view_name, 'view' FROM duckdb_views() WHERE NOT internal
