var y x;
varexo e;
model;
y = x + e;
x = 1;
end;
steady_state_model;
y = x; // error: 'x' is used before
x = 1;
end;
