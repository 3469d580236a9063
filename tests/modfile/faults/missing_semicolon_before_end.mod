var y;
varexo e;
parameters rho;
rho = 0.5;
model;
y = rho*y(-1) + e // error: missing before 'end'
end;
