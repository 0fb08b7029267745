CREATE VIEW Person AS SELECT name FROM guest;
CREATE VIEW couple AS SELECT name, partner FROM guest WHERE partner IS NOT NULL;
CREATE VIEW chairs AS SELECT no, chairs FROM dining_table;
