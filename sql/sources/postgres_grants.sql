-- The statements that give a new table $1 the grants and the owner that it has now.
SELECT format('GRANT %s ON %s TO %s%s', g.privilege_type, $1::text,
  CASE g.grantee WHEN 0 THEN 'PUBLIC' ELSE g.grantee::regrole::text END,
  CASE WHEN g.is_grantable THEN ' WITH GRANT OPTION' END)
FROM pg_class c, aclexplode(c.relacl) g
WHERE c.oid = $1::text::regclass AND g.grantee <> c.relowner
UNION ALL
SELECT format('ALTER TABLE %s OWNER TO %s', $1::text, c.relowner::regrole)
FROM pg_class c
WHERE c.oid = $1::text::regclass AND pg_get_userbyid(c.relowner) <> current_user
