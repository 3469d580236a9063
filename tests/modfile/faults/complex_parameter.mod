var y;
varexo e;
parameters rho;
rho = sqrt(-1); // error: sqrt(-1) is not a real number
model(linear);
y = rho*y(-1) + e;
end;
