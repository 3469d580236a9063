var g;
varexo e;
trend_var(growth_factor = g) A;
var(deflator = A) y;
model;
g = 1.01 + e;
y = 0.5*y(-1) + 1; // error: trends do not cancel
end;
