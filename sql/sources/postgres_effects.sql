-- Which of the names $1 are compiled functions that reach outside the tables: the server's files,
-- other servers, other sessions. A read-only transaction does not stop those.
SELECT p.proname::text
FROM pg_proc p JOIN pg_language l ON l.oid = p.prolang
WHERE p.proname = ANY ($1::text[])
  AND p.provolatile = 'v'
  AND (NOT l.lanpltrusted OR p.pronamespace = 'pg_catalog'::regnamespace)
  AND 'internal'::regtype <> ALL (p.proargtypes)
  AND p.proname NOT IN ('random', 'clock_timestamp', 'gen_random_uuid')
