var y x;
varexo e;
model; // error: no equation uses x
y = e;
y(-1) = e;
end;
