var y;
varexo e;
parameters rho;
rho = 0.5;
model;
# z = rho*y;
y = z(-1) + e; // error: cannot have a lead or a lag
end;
