var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
shocks;
var e = 1;
var e; stderr 2; // error: variance of e twice
end;
