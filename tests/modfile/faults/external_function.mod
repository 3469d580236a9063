var y;
varexo e;
parameters rho;
external_function(name=f);
rho = 0.5;
model;
y = f(y(-1)) + e; // error: 'f' is an external_function
end;
