-- Which of the names $1 are compiled functions that reach outside the tables: the server's files,
-- other servers, other sessions. A read-only transaction does not stop those.
-- The names $2 stand behind a dot, which calls only a function that takes one argument.
SELECT p.proname::text
FROM pg_proc p JOIN pg_language l ON l.oid = p.prolang
WHERE (p.proname = ANY ($1::text[])
    OR p.proname = ANY ($2::text[]) AND 1 BETWEEN p.pronargs - p.pronargdefaults AND p.pronargs)
  AND p.provolatile = 'v'
  AND (NOT l.lanpltrusted OR p.pronamespace = 'pg_catalog'::regnamespace)
  AND 'internal'::regtype <> ALL (p.proargtypes)
  AND p.proname NOT IN ('random', 'clock_timestamp', 'timeofday', 'gen_random_uuid')
