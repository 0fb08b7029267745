CREATE VIEW staff AS SELECT name, staff FROM shift;
CREATE VIEW most AS SELECT name, most FROM nurse;
CREATE VIEW fee AS SELECT name, fee FROM nurse;
CREATE VIEW Nurse AS SELECT name FROM nurse;
CREATE VIEW Shift AS SELECT name FROM shift;
