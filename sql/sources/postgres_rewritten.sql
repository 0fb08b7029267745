-- A table that this transaction has locked, and that was made or rewritten after its snapshot.
-- pg_class is read as of the snapshot, while the functions see the present.
SELECT l.relation::regclass::text
FROM pg_locks l LEFT JOIN pg_class c ON c.oid = l.relation
WHERE l.pid = pg_backend_pid() AND l.locktype = 'relation'
  AND l.relation >= 16384 -- the system's own come before
  AND pg_get_indexdef(l.relation) IS NULL
  AND (c.oid IS NULL OR c.relfilenode <> pg_relation_filenode(l.relation))
LIMIT 1
