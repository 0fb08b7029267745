-- The same problem as spec.idp.
CREATE TABLE timetable (
  exam INTEGER PRIMARY KEY REFERENCES Exam (id),
  slot INTEGER REFERENCES Slot (id)
);
CREATE ASSERTION all_placed CHECK (NOT EXISTS (
  SELECT * FROM Exam WHERE id NOT IN (SELECT exam FROM timetable)));
CREATE ASSERTION no_clash CHECK (NOT EXISTS (
  SELECT * FROM enrolled e JOIN enrolled f ON e.arg1 = f.arg1 AND e.arg2 <> f.arg2
  JOIN timetable a ON a.exam = e.arg2 JOIN timetable b ON b.exam = f.arg2
  WHERE a.slot = b.slot));
