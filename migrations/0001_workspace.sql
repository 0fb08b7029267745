-- A kept workspace. docs/workspace.md describes each table.
-- Files in the wild hold this schema: change it only by a later migration.

CREATE TABLE groundsel_migration (
    version INTEGER NOT NULL,
    name    VARCHAR NOT NULL
);

CREATE SCHEMA element;   -- a view for each type
CREATE SCHEMA given;     -- a view for each given symbol
CREATE SCHEMA solution;  -- a view for each symbol of the solution
CREATE SCHEMA encoded;   -- the codes and dictionaries behind the views

CREATE TABLE run (
    groundsel VARCHAR NOT NULL,
    status    VARCHAR NOT NULL
);

CREATE TABLE step (
    id        BIGINT  NOT NULL,
    file      VARCHAR NOT NULL,
    line      BIGINT  NOT NULL,
    source    VARCHAR NOT NULL,
    guarded   VARCHAR NOT NULL,
    kind      VARCHAR NOT NULL,
    k         BIGINT  NOT NULL,
    sql       VARCHAR NOT NULL,
    row_count BIGINT  NOT NULL,
    seconds   DOUBLE  NOT NULL,
    answer    VARCHAR NOT NULL
);

CREATE TABLE atom (
    id        BIGINT  NOT NULL,
    symbol    VARCHAR NOT NULL,
    arguments VARCHAR NOT NULL,
    text      VARCHAR NOT NULL
);

CREATE TABLE certain (
    symbol    VARCHAR NOT NULL,
    arguments VARCHAR NOT NULL,
    text      VARCHAR NOT NULL
);

CREATE TABLE encoded.inner_node (
    id   BIGINT  NOT NULL,
    kind VARCHAR NOT NULL,
    low  BIGINT,
    high BIGINT,
    line BIGINT  NOT NULL
);

CREATE VIEW node AS
    SELECT 1::BIGINT AS id, 'true' AS kind, NULL::BIGINT AS low, NULL::BIGINT AS high,
           NULL::BIGINT AS line
    UNION ALL SELECT id, 'atom', NULL, NULL, NULL FROM atom
    UNION ALL SELECT id, kind, low, high, line FROM encoded.inner_node;

CREATE TABLE node_child (
    node     BIGINT NOT NULL,
    child    BIGINT NOT NULL,
    position BIGINT NOT NULL,
    weight   BIGINT
);

-- Unfolds the DAG into a tree. Each place in the tree gives the text before its children and the
-- text after them, and the order of the paths is the order of reading.
CREATE MACRO formula_text(root) AS (
    WITH RECURSIVE place (path, literal, parent, nth, factor) AS (
        SELECT []::BIGINT[], root::BIGINT, '', 1::BIGINT, NULL::BIGINT
        UNION ALL
        SELECT list_append(p.path, c.position), c.child, n.kind, c.position, c.weight
        FROM place p
        JOIN encoded.inner_node n ON n.id = abs(p.literal)
        JOIN node_child c ON c.node = n.id
    ),
    shape AS (
        SELECT p.*, n.kind, n.low, n.high, a.text,
               CASE
                   WHEN n.kind IN ('and', 'or')
                       THEN p.literal < 0 OR p.parent IN ('and', 'or') AND p.parent <> n.kind
                   WHEN n.kind = 'atom' THEN p.literal < 0 AND a.text NOT LIKE '%)'
                   ELSE p.literal < -1
               END AS bracketed
        FROM place p
        JOIN node n ON n.id = abs(p.literal)
        LEFT JOIN atom a ON a.id = n.id
    ),
    piece (path, words) AS (
        SELECT path, concat(
            CASE WHEN nth > 1
                THEN CASE parent WHEN 'and' THEN ' & ' WHEN 'or' THEN ' | ' ELSE ' + ' END
            END,
            CASE WHEN parent = 'sum' THEN '(if ' END,
            CASE WHEN literal < -1 THEN '~' END,
            CASE WHEN bracketed THEN '(' END,
            CASE literal WHEN 1 THEN 'true' WHEN -1 THEN 'false' ELSE text END,
            CASE WHEN low <> high THEN low || ' =< ' END)
        FROM shape
        UNION ALL
        SELECT list_append(path, 9223372036854775807), concat(
            CASE
                WHEN low = high THEN ' = ' || low
                WHEN high IS NOT NULL THEN ' =< ' || high
                ELSE ' >= ' || low
            END,
            CASE WHEN bracketed THEN ')' END,
            ' then ' || factor || ' else 0)')
        FROM shape
    )
    SELECT string_agg(words, '' ORDER BY piece.path) FROM piece
);
