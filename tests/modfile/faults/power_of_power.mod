var y;
varexo e;
parameters rho;
rho = 0.5;
model;
y = rho^2^3*y(-1) + e; // error: needs parentheses
end;
