var y;
varexo e;
parameters rho;
rho = 0.5;
model;
[mcp = 'y > 0'] // error: mcp tag is not supported
y = rho*y(-1) + e;
end;
