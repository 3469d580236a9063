var y;
varexo e;
parameters rho;
rho = 0.5
model; // error: Is a ';' missing at the end of line 4?
y = rho*y(-1) + e;
end;
