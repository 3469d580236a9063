var y;
varexo e;
parameters rho;
rho = 0.5;
model; // error: must come in pairs
y = rho*y(-1) + e;
[static] y = 0;
end;
