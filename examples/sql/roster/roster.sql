-- Staffs the shifts of four days, at the least cost: --minimize 'SELECT total FROM cost'.

CREATE TABLE works (
  nurse TEXT REFERENCES nurse (name),
  day   DATE CHECK (day BETWEEN DATE '2027-03-04' AND DATE '2027-03-07'),
  shift TEXT REFERENCES shift (name),
  PRIMARY KEY (nurse, day)
);

CREATE VIEW days AS SELECT DATE '2027-03-04' + n::INTEGER AS day FROM range(4) t (n);

CREATE ASSERTION covered CHECK (NOT EXISTS (
  SELECT * FROM days d, shift s
  WHERE (SELECT COUNT(*) FROM works w WHERE w.day = d.day AND w.shift = s.name) <> s.staff));

CREATE ASSERTION leave_is_kept CHECK (NOT EXISTS (
  SELECT * FROM works JOIN leave USING (nurse, day)));

CREATE ASSERTION rest_after_a_night CHECK (NOT EXISTS (
  SELECT * FROM works a JOIN works b ON b.nurse = a.nurse AND b.day = a.day + 1
  WHERE a.shift = 'night' AND b.shift = 'day'));

CREATE ASSERTION contract CHECK (NOT EXISTS (
  SELECT n.name FROM nurse n JOIN works w ON w.nurse = n.name
  GROUP BY n.name, n.most HAVING COUNT(*) > n.most));

-- A shift at the weekend costs half as much again.
CREATE VIEW cost AS
  SELECT SUM(n.fee * CASE WHEN isodow(w.day) >= 6 THEN 1.5 ELSE 1 END) AS total
  FROM works w JOIN nurse n ON n.name = w.nurse;
