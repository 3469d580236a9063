var y x;
varexo e;
model; // error: 1 equation but 2 variables; the two must be equal. No equation uses x.
y = e;
end;
