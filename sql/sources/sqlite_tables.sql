-- The user's tables and views, and whether each is a table.
SELECT name, type = 'table'
FROM sqlite_master
WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite\_%' ESCAPE '\'
ORDER BY name
