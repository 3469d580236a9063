var y x;
varexo e;
model;
y = x + e;
x = 0;
end;
steady_state_model; // notice: does not set x
y = 0;
end;
