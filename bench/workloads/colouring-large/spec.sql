-- The same problem as spec.idp.
CREATE TABLE coloured (
  vertex INTEGER PRIMARY KEY REFERENCES Vertex (id),
  colour INTEGER REFERENCES Colour (id)
);
CREATE ASSERTION all_coloured CHECK (NOT EXISTS (
  SELECT * FROM Vertex WHERE id NOT IN (SELECT vertex FROM coloured)));
CREATE ASSERTION proper CHECK (NOT EXISTS (
  SELECT * FROM edge e JOIN coloured a ON a.vertex = e.arg1 JOIN coloured b ON b.vertex = e.arg2
  WHERE a.colour = b.colour));
