-- The columns of the primary key of the table $1.
SELECT a.attname::text
FROM pg_constraint k JOIN pg_attribute a ON a.attrelid = k.conrelid AND a.attnum = ANY (k.conkey)
WHERE k.conrelid = $1::text::regclass AND k.contype = 'p'
