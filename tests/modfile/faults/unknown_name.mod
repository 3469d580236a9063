var y;
varexo e;
parameters rho;
rho = 0.5;
model;
y = 0.1*y(-2) /* one
 two */ + rhoo*y(-1) + e; // error: unknown name 'rhoo' in the model block. Did you mean 'rho'?
end;
