var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
y = 1; // error: 'y' is a variable, not a parameter
