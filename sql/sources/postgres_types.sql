-- For each type in $1 with its modifier in $2, or for its base type if it is a domain: how it is
-- declared, its own name, its modifier, whether it has a collation, and an enum's labels.
WITH RECURSIVE base (type, modifier, place) AS (
  SELECT * FROM unnest($1::oid[], $2::int[]) WITH ORDINALITY
  UNION ALL
  SELECT t.typbasetype, t.typtypmod, b.place
  FROM base b JOIN pg_type t ON t.oid = b.type AND t.typtype = 'd')
SELECT format_type(b.type, b.modifier), t.typname::text, b.modifier, t.typcollation <> 0,
  array(SELECT e.enumlabel::text FROM pg_enum e WHERE e.enumtypid = t.oid ORDER BY e.enumsortorder)
FROM base b JOIN pg_type t ON t.oid = b.type AND t.typtype <> 'd'
ORDER BY b.place
