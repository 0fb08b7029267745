-- Integer variables, the numbers that are made of them, and their comparisons.
-- Files in the wild hold this schema: change it only by a later migration.

CREATE TABLE integer_variable (
    id        BIGINT  NOT NULL,
    symbol    VARCHAR NOT NULL,
    arguments VARCHAR NOT NULL,
    text      VARCHAR NOT NULL
);

CREATE TABLE operand (
    node      BIGINT NOT NULL,
    position  BIGINT NOT NULL,
    condition BIGINT NOT NULL,
    weight    BIGINT NOT NULL,
    number    BIGINT
);

-- How each of those nodes reads: some words, then a child, in turn. A negative node is the negation
-- of a comparison, or minus a number.
CREATE TABLE encoded.wording (
    node     BIGINT  NOT NULL,
    position BIGINT  NOT NULL,
    words    VARCHAR NOT NULL,
    child    BIGINT
);

-- Unfolds the DAG into a tree. Each place in the tree gives the text before its children and the
-- text after them, and the order of the paths is the order of reading.
CREATE OR REPLACE MACRO formula_text(root) AS (
    WITH RECURSIVE edge AS (
        SELECT node, position, NULL::VARCHAR AS words, child, weight FROM node_child
        UNION ALL SELECT node, position, words, child, NULL FROM encoded.wording
    ),
    place (path, literal, parent, nth, factor, words) AS (
        SELECT []::BIGINT[], root::BIGINT, '', 1::BIGINT, NULL::BIGINT, NULL::VARCHAR
        UNION ALL
        SELECT list_append(p.path, c.position), c.child, n.kind, c.position, c.weight, c.words
        FROM place p
        JOIN encoded.inner_node n ON n.id = abs(p.literal)
        JOIN edge c ON c.node = CASE
            WHEN n.kind IN ('and', 'or', 'sum', 'threshold') THEN n.id ELSE p.literal
        END
    ),
    shape AS (
        SELECT p.*, a.text,
               p.literal < -1 AND n.kind IN ('atom', 'and', 'or', 'sum', 'threshold')
                   AS negated,
               CASE WHEN n.kind = 'threshold' THEN n.low END AS low,
               CASE WHEN n.kind = 'threshold' THEN n.high END AS high,
               CASE
                   WHEN n.kind IN ('and', 'or')
                       THEN p.literal < 0 OR p.parent IN ('and', 'or') AND p.parent <> n.kind
                   WHEN n.kind = 'atom' THEN p.literal < 0 AND a.text NOT LIKE '%)'
                   ELSE p.literal < 0 AND n.kind IN ('sum', 'threshold')
               END AS bracketed
        FROM place p
        LEFT JOIN node n ON n.id = abs(p.literal)
        LEFT JOIN atom a ON a.id = n.id
        WHERE n.id IS NOT NULL OR p.words IS NOT NULL
    ),
    piece (path, words) AS (
        SELECT path, concat(
            words,
            CASE WHEN nth > 1
                THEN CASE parent WHEN 'and' THEN ' & ' WHEN 'or' THEN ' | ' WHEN 'sum' THEN ' + ' END
            END,
            CASE WHEN parent = 'sum' THEN '(if ' END,
            CASE WHEN negated THEN '~' END,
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
