var y;
varexo e;
parameters rho;
persistence = 0.5;
rho = persistance; // error: Did you mean 'persistence'?
model(linear);
y = rho*y(-1) + e;
end;
