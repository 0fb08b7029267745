-- Whether the collation $1, as pg_collation_for names it, tells all different texts apart.
-- Before version 12 they all did, and there was no such column.
SELECT coalesce(bool_and(to_jsonb(c) ->> 'collisdeterministic' = 'true'), true)
FROM pg_collation c
WHERE $1::text IN (quote_ident(c.collname), c.collnamespace::regnamespace || '.' || quote_ident(c.collname))
