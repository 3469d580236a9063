var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
shocks;
var y = 1; // error: varobs does not list it
end;
