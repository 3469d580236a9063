var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
shocks; // notice: deterministic shocks
var e; periods 1:2; values 0.1;
end;
