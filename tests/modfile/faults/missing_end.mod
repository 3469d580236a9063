var y;
varexo e;
parameters rho;
rho = 0.5;
model; // error: has no 'end;' before shocks
y = rho*y(-1) + e;
shocks;
var e = 1;
end;
